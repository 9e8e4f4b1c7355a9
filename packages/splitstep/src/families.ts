import { check } from '@gnomon-ode/core/internal';
import type { Described, Rows, SplittingTable } from '@gnomon-ode/tableaus';
import { sequential } from './tables.js';

/** Order 10 of the fractal already has 626 stages. */
const HIGHEST_ORDER: number = 10;

/** Each round replaces a step by `runs` steps of the method before, and gains two orders. */
function recursion(runs: number, order: number): Rows {
  const isValid = (x: number): boolean => x % 2 === 0 && x >= 2 && x <= HIGHEST_ORDER;
  check.number(`an even number from 2 to ${HIGHEST_ORDER}`, isValid)(order, 'order');
  let fractions = [1];
  for (let q = 4; q <= order; q += 2) {
    const outer = 1 / (runs - 1 - (runs - 1) ** (1 / (q - 1)));
    const side = new Array<number>((runs - 1) / 2).fill(outer);
    const inner = fractions;
    fractions = [...side, 1 - (runs - 1) * outer, ...side].flatMap((x) => inner.map((y) => x * y));
  }
  // One Strang step for each fraction, with neighbouring flows of the first part merged.
  let time = 0;
  const stages = fractions.map((x) => [time + x / 2, (time += x)]);
  stages[stages.length - 1][1] = 1;
  return [...stages, [1, 1]];
}

/** Yoshida's triple jump of Strang steps, of an even order up to 10, as a table for `method`. */
export function tripleJump(order: number): Described<SplittingTable> {
  const stages = recursion(3, order);
  return sequential(`split-yoshida${order}`, order, 'Yoshida, 1990', stages);
}

/** Suzuki's fractal of Strang steps, of an even order up to 10. Its flows stay inside the step. */
export function suzukiFractal(order: number): Described<SplittingTable> {
  const stages = recursion(5, order);
  return sequential(`split-suzuki${order}`, order, 'Suzuki, 1990', stages);
}

/** y + Σₖ (flowₖ(y) − y). */
export function parallelTable(parts: number): Described<SplittingTable> {
  const only = (part: number): number[] => Array.from({ length: parts }, (_, k) => +(k === part));
  return {
    name: 'split-parallel',
    order: 1,
    embeddedOrder: null,
    alpha: [...new Array<number>(parts).fill(1), 1 - parts],
    beta: Array.from({ length: parts + 1 }, (_, part) => [only(-1), only(part)]),
  };
}
