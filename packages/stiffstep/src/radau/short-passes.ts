import type { RunContext } from '@gnomon-ode/core';
import { unrolledKernels, type EachEntry } from '@gnomon-ode/core/internal';
import type { CollocationPasses } from './passes.js';
import { radauPlan } from './plan.js';
import { GAMMA } from './table.js';

/** The passes written out for one size, over all three stages at once, with the error estimate. */
export interface ShortPasses<V> extends CollocationPasses<V> {
  /** Writes the new solution, and the polynomial at the point where its error is measured. */
  formEnds(vectors: readonly V[], yNew: V, inside: V): void;
  /**
   * Turns the f in `vectors[4]` into γ (f − u'), and writes the derivative by θ at the end. Returns
   * the norm of the one at the start less `ratio` times `last`.
   */
  formSlopes(vectors: readonly V[], h: number, end: V, ratio: number, last: V, weights: V): number;
}

const STAGES: readonly number[] = [0, 1, 2];
const three = (line: (k: number) => string): string => STAGES.map(line).join(' ');
const sum = (weight: (k: number) => string | number): string =>
  `(${STAGES.map((k) => `${weight(k)} * a${k}`).join(' + ')})`;
const take = (name: string, list: string): string =>
  three((k) => `const ${name}${k} = ${list}[${k}];`);
const read = (name: string, i: number): string => three((k) => `const a${k} = ${name}${k}[${i}];`);
const W: string = `const y = vectors[0]; ${three((k) => `const w${k} = vectors[${k + 1}];`)}`;

function source(each: EachEntry, n: number): string {
  const { states, rightSides, shape } = radauPlan();
  const ofW = (row: Float64Array): string => sum((k) => row[k + 1]);
  return `return {
    predict(vectors, m, previous) {
      ${W} ${take('p', 'previous')}
      ${three((r) => three((k) => `const m${r}${k} = m[${3 * r + k}];`))}
      ${each((i) => read('p', i) + three((r) => `w${r}[${i}] = ${sum((k) => `m${r}${k}`)};`))}
    },
    formStates(vectors, states) {
      ${W} ${take('z', 'states')}
      ${each((i) => `${read('w', i)} const start = y[${i}];` + three((r) => `z${r}[${i}] = start + ${ofW(states[r])};`))}
    },
    formRightSides(out, h, slopes, products, at) {
      ${take('r', 'out')} ${take('f', 'slopes')} ${three((k) => `const w${k} = products[at + ${k}];`)}
      ${each((i) => read('f', i) + three((r) => `r${r}[${i}] = h * ${sum((k) => rightSides[3 * r + k])} - w${r}[${i}];`))}
    },
    correct(vectors, corrections, weights) {
      ${W} ${take('d', 'corrections')} ${three((k) => `let s${k} = 0;`)}
      ${each((i) => `${read('d', i)} const weight = weights[${i}];` + three((k) => `w${k}[${i}] += a${k}; s${k} += a${k} * weight * (a${k} * weight);`))}
      return (s0 + s1 + s2) * ${1 / (3 * n)};
    },
    formEnds(vectors, yNew, inside) {
      ${W}
      ${each(
        (i) => `${read('w', i)} const start = y[${i}];
        yNew[${i}] = start + (a0 + a1); inside[${i}] = start + ${ofW(shape.value)};`,
      )}
    },
    formSlopes(vectors, h, end, ratio, last, weights) {
      ${W} const defect = vectors[4]; let squares = 0;
      ${each(
        (i) => `${read('w', i)}
        defect[${i}] = ${1 / GAMMA} * (h * defect[${i}] - ${ofW(shape.slope)});
        end[${i}] = ${ofW(shape.endSlope)};
        const jump = (${ofW(shape.startSlope)} - ratio * last[${i}]) * weights[${i}];
        squares += jump * jump;`,
      )}
      return Math.sqrt(squares * ${1 / n});
    },
  };`;
}

const kernels: <V>(context: RunContext<V>) => unknown = unrolledKernels(source);

export function shortPasses<V>(context: RunContext<V>): ShortPasses<V> | undefined {
  return kernels(context) as ShortPasses<V> | undefined;
}
