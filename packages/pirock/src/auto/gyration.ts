import type { Derivative, RunContext } from '@gnomon-ode/core';
import { toArray } from '@gnomon-ode/core/internal';

const SAMPLED_CELLS: number = 4;
/** The work grows with the cube of the cell size, so larger cells are not examined. */
const LARGEST_CELL: number = 32;
/** An oscillation counts as undamped if its damping ratio is below this. */
const DAMPING_RATIO: number = 0.17;
const TAYLOR_TERMS: number = 5;
const SQUARINGS: number = 28;
/** Finite differences cannot show a frequency below this fraction of the block's norm. */
const RESOLUTION: number = 1e-5;

/** out = scale a b + shift I, for square matrices stored by rows. */
function multiply(
  out: Float64Array,
  a: Float64Array,
  b: Float64Array,
  scale: number,
  shift: number,
): void {
  const size = Math.sqrt(a.length);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      let sum = 0;
      for (let k = 0; k < size; k++) sum += a[i * size + k] * b[k * size + j];
      out[i * size + j] = scale * sum + (i === j ? shift : 0);
    }
  }
}

function frobeniusNorm(matrix: Float64Array): number {
  let squares = 0;
  for (let i = 0; i < matrix.length; i++) squares += matrix[i] * matrix[i];
  return Math.sqrt(squares);
}

/** The largest real part of an eigenvalue of a matrix of norm about 1, by squaring its exponential. */
function growthRate(matrix: Float64Array): number {
  let power = new Float64Array(matrix.length);
  let next = new Float64Array(matrix.length);
  for (let term = TAYLOR_TERMS + 1; term > 0; term--) {
    multiply(next, matrix, power, 1 / (16 * term), 1);
    [power, next] = [next, power];
  }
  let rate = 0;
  for (let k = 0; k <= SQUARINGS; k++) {
    const norm = frobeniusNorm(power);
    rate += (16 * Math.log(norm)) / 2 ** k;
    multiply(next, power, power, 1 / norm ** 2, 0);
    [power, next] = [next, power];
  }
  return rate;
}

/**
 * About the highest frequency among the undamped eigenvalues of a block, or 0. Multiplying the block
 * by a complex number turns those into the right half plane, and leaves the damped ones in the left.
 */
function undampedFrequency(block: Float64Array, size: number): number {
  const norm = frobeniusNorm(block);
  if (!(norm > 0 && norm < Infinity)) return 0;
  const turned = new Float64Array(4 * size * size);
  block.forEach((entry, at) => {
    const corner = 4 * size * Math.floor(at / size) + 2 * (at % size);
    turned[corner] = turned[corner + 2 * size + 1] = (DAMPING_RATIO * entry) / norm;
    turned[corner + 1] = -entry / norm;
    turned[corner + 2 * size] = entry / norm;
  });
  const rate = growthRate(turned);
  return rate > RESOLUTION ? rate * norm : 0;
}

/**
 * The frequency of the fastest undamped oscillation of a reaction, such as the gyration of ions, in
 * a few of its cells. A power iteration would miss it beside a faster decay.
 */
export function estimateGyration<V>(
  { space, weights }: RunContext<V>,
  reaction: Derivative<V>,
  cellSize: number,
  t: number,
  y: V,
  [probe, slope]: readonly [V, V, ...V[]],
): number {
  if (cellSize < 2 || cellSize > LARGEST_CELL) return 0;
  const values = toArray(space, y);
  const shifts = toArray(space, weights).map(
    (weight, i) => 1e-3 / weight + 1e-7 * Math.abs(values[i]),
  );
  const cells = Math.floor(values.length / cellSize);
  const count = Math.min(SAMPLED_CELLS, cells);
  const starts = Array.from(
    { length: count },
    (_, k) => cellSize * Math.floor((cells * (k + 0.437)) / count),
  );
  const blocks = starts.map(() => new Float64Array(cellSize * cellSize));
  reaction(t, y, slope);
  const centre = toArray(space, slope);
  for (let column = 0; column < cellSize; column++) {
    const moved = values.slice();
    for (const start of starts) moved[start + column] += shifts[start + column];
    space.write(probe, moved);
    reaction(t, probe, slope);
    space.read(slope, moved);
    starts.forEach((start, k) => {
      // Dividing by the shift of the row scales the block, and keeps its eigenvalues.
      for (let row = 0, i = start; row < cellSize; row++, i++) {
        blocks[k][row * cellSize + column] = (moved[i] - centre[i]) / shifts[i];
      }
    });
  }
  return space.maximum(Math.max(0, ...blocks.map((block) => undampedFrequency(block, cellSize))));
}
