import { generate, repeat, type Shape, Statements } from '../kernels/codegen.js';
import type { Width } from '../kernels/records.js';
import type { Band } from '../matrices/structure.js';
import { type Factorization, LARGEST_MULTIPLIER } from './factorization.js';

/** With more diagonals than this on one side, the SIMD kernels win. */
const WIDEST: number = 6;

// The factors are L D U, with unit diagonals in L and U, so that each unknown waits for only one
// product of its neighbour. `a` holds rows of [1/D, U], after `lower` rows of zeros that spare the
// loops their edge cases; rows of L follow from `a[split]`.
type Factor = (
  values: Float64Array,
  mass: Float64Array | undefined,
  shift: number,
  real: number,
  imaginary: number,
  a: Float64Array,
  size: number,
  split: number,
) => boolean;
type Solve = (
  a: Float64Array,
  size: number,
  split: number,
  re: Float64Array,
  im: Float64Array,
) => void;

function factorSource({ rows: lower, columns: upper, width, mass }: Shape): string {
  const s = new Statements(width);
  const diagonals = lower + upper + 1;
  const eliminate = (k: number): string => `
    ${repeat(1, upper + 1, (j) => s.subtractStored(`x${k + j}`, 'u', k * (upper + 1) + j, `x${k}`))}
    ${s.scaleStored(`x${k}`, 'u', k * (upper + 1))}
    if (!(${s.magnitude(`x${k}`)} <= ${LARGEST_MULTIPLIER})) {
      for (let j = ${(k * (upper + 1) + 1) * width}; j < ${(k + 1) * (upper + 1) * width}; j++) {
        if (!(Math.abs(a[u + j]) <= ${LARGEST_MULTIPLIER})) return false;
      }
    }
    ${s.store(`x${k}`, 'l', k)}`;
  const pivot = `x${lower}`;
  return `(values, mass, shift, real, imaginary, a, size, split) => {
    for (let from = 0, u = 0, l = split; from < size * ${diagonals};
      from += ${diagonals}, u += ${(upper + 1) * width}, l += ${lower * width}) {
      ${repeat(0, diagonals, (j) => s.combine(`x${j}`, `from + ${j}`, j === lower, mass))}
      ${repeat(0, lower, eliminate)}
      ${s.requirePivot(s.magnitude(pivot))}
      ${s.invert(pivot)}
      ${repeat(1, upper + 1, (j) => s.scale(`x${lower + j}`, pivot))}
      ${repeat(0, upper + 1, (j) => s.store(`x${lower + j}`, 'u', lower * (upper + 1) + j))}
    }
    return true;
  }`;
}

/** The last few unknowns stay in the variables w0 (the farthest) to w<count - 1>. */
function solveSource({ rows: lower, columns: upper, width }: Shape): string {
  const s = new Statements(width);
  const declare = (count: number): string =>
    repeat(0, count, (k) => s.each((p) => `let w${k}${p} = -0;`));
  const slide = (count: number): string =>
    repeat(0, count, (k) => s.assign(`w${k}`, k + 1 < count ? `w${k + 1}` : 'x'));
  return `(a, size, split, br, bi) => {
    if (${lower > 0}) {
      ${declare(lower)}
      for (let i = 0, l = split; i < size; i++, l += ${lower * width}) {
        ${s.read('x', 'i')}
        ${repeat(0, lower, (k) => s.subtractStored('x', 'l', k, `w${k}`))}
        ${s.write('x', 'i')} ${slide(lower)}
      }
    }
    ${declare(upper)}
    for (let i = size - 1, u = split; i >= 0; i--) {
      u -= ${(upper + 1) * width};
      ${s.read('x', 'i')} ${s.scaleStored('x', 'u', 0)}
      ${repeat(0, upper, (k) => s.subtractStored('x', 'u', upper - k, `w${k}`))}
      ${s.write('x', 'i')} ${slide(upper)}
    }
  }`;
}

/** It fails where rows must be exchanged. */
class UnrolledBandLu implements Factorization {
  private readonly factors: Float64Array;
  private readonly split: number;

  constructor(
    private readonly structure: Band,
    private readonly values: Float64Array,
    private readonly width: Width,
    private readonly solveBand: Solve,
  ) {
    const { size, lower, upper } = structure;
    this.split = (size + lower) * (upper + 1) * width;
    this.factors = new Float64Array(this.split + size * lower * width);
  }

  factor(shift: number, real: number, imaginary: number, mass: Float64Array | undefined): boolean {
    const { structure, values, width } = this;
    const { size, lower: rows, upper: columns } = structure;
    const factor = generate<Factor>(factorSource, {
      rows,
      columns,
      width,
      mass: mass !== undefined,
    });
    return factor?.(values, mass, shift, real, imaginary, this.factors, size, this.split) ?? false;
  }

  solve(re: Float64Array, im: Float64Array): void {
    this.solveBand(this.factors, this.structure.size, this.split, re, im);
  }
}

/** LU specialised to the width of the band, if that is narrow and code may be generated. */
export function unrolledBandLu(
  structure: Band,
  values: Float64Array,
  width: Width,
): Factorization | undefined {
  const { lower: rows, upper: columns } = structure;
  if (Math.max(rows, columns) > WIDEST) return undefined;
  const solve = generate<Solve>(solveSource, { rows, columns, width, mass: false });
  return solve && new UnrolledBandLu(structure, values, width, solve);
}
