import type { Arena } from '@gnomon-ode/nvector';
import { generate, repeat, type Shape, Statements } from '../kernels/codegen.js';
import type { Width } from '../kernels/records.js';
import { hasSimd, Workspace } from '../kernels/workspace.js';
import type { Blocks } from '../matrices/structure.js';
import type { Factorization } from './factorization.js';

/** Above this block size, the SIMD kernels win. */
const LARGEST_BLOCK: number = 8;

/** Row k of the factors `a` comes from row `order[k]` of the matrix. */
type Factor = (
  values: Float64Array,
  mass: Float64Array | undefined,
  shift: number,
  real: number,
  imaginary: number,
  a: Float64Array,
  order: Int32Array,
) => boolean;
type Solve = (a: Float64Array, order: Int32Array, re: Float64Array, im: Float64Array) => void;

function blockLoop(n: number, width: Width, body: string): string {
  return `for (let first = 0, from = 0, at = 0; first < order.length;
    first += ${n}, from += ${n * n}, at += ${n * n * width}) { ${body} }`;
}

/** Partial pivoting with the whole block in local variables. */
function factorSource({ rows: n, width, mass }: Shape): string {
  const s = new Statements(width);
  const a = (i: number, j: number): string => `a${i}_${j}`;
  const entries = (write: (i: number, j: number) => string): string =>
    repeat(0, n, (i) => repeat(0, n, (j) => write(i, j)));
  const search = (k: number, i: number): string =>
    `{ const size = ${s.magnitude(a(i, k))}; if (size > largest) { largest = size; best = ${i}; } }`;
  const exchange = (k: number, i: number): string => `case ${i}: {
    const o = o${k}; o${k} = o${i}; o${i} = o; ${repeat(0, n, (j) => s.swap(a(k, j), a(i, j)))} break; }`;
  const eliminate = (k: number, i: number): string =>
    s.scale(a(i, k), a(k, k)) + repeat(k + 1, n, (j) => s.subtract(a(i, j), a(i, k), a(k, j)));
  const step = (k: number): string => `{
    let best = ${k}, largest = ${s.magnitude(a(k, k))};
    ${repeat(k + 1, n, (i) => search(k, i))}
    ${s.requirePivot('largest')}
    switch (best) { case ${k}: break; ${repeat(k + 1, n, (i) => exchange(k, i))} }
    ${s.invert(a(k, k))}
    ${repeat(k + 1, n, (i) => eliminate(k, i))} }`;
  const body =
    entries((i, j) => s.combine(a(i, j), `from + ${i * n + j}`, i === j, mass)) +
    repeat(0, n, (i) => `let o${i} = first + ${i};`) +
    repeat(0, n, step) +
    entries((i, j) => s.store(a(i, j), 'at', i * n + j)) +
    repeat(0, n, (i) => `order[first + ${i}] = o${i};`);
  return `(values, mass, shift, real, imaginary, a, order) => { ${blockLoop(n, width, body)} return true; }`;
}

function solveSource({ rows: n, width }: Shape): string {
  const s = new Statements(width);
  const subtract = (i: number, j: number): string =>
    s.subtractStored(`x${i}`, 'at', i * n + j, `x${j}`);
  const backward = (i: number): string =>
    repeat(i + 1, n, (j) => subtract(i, n + i - j)) + s.scaleStored(`x${i}`, 'at', i * n + i);
  const body =
    repeat(
      0,
      n,
      (i) => s.read(`x${i}`, `order[first + ${i}]`) + repeat(0, i, (j) => subtract(i, j)),
    ) +
    repeat(0, n, (k) => backward(n - 1 - k)) +
    repeat(0, n, (i) => s.write(`x${i}`, `first + ${i}`));
  return `(a, order, br, bi) => { ${blockLoop(n, width, body)} }`;
}

class UnrolledBlockLu implements Factorization {
  private readonly factors: Float64Array;
  private readonly order: Int32Array;
  /** Many tiny blocks are solved in WebAssembly. It holds the factors, the order and a right side. */
  private readonly space: Workspace | undefined = undefined;
  private factorPlain: Factor | undefined = undefined;
  private factorWithMass: Factor | undefined = undefined;

  constructor(
    private readonly structure: Blocks,
    private readonly values: Float64Array,
    private readonly width: Width,
    private readonly solveBlocks: Solve,
    arena: Arena | undefined,
  ) {
    const { size, block } = structure;
    const length = width * values.length;
    if (width === 1 && block <= 4 && size >= 64 && length <= 2 ** 26 && hasSimd()) {
      const space = (this.space = new Workspace(0, length + 2 * size, arena));
      this.factors = space.data.subarray(0, length);
      this.order = space.integers.subarray(2 * length, 2 * length + size);
    } else {
      this.factors = new Float64Array(length);
      this.order = new Int32Array(size);
    }
  }

  factor(shift: number, real: number, imaginary: number, mass: Float64Array | undefined): boolean {
    const factor = mass
      ? (this.factorWithMass ??= this.generate(true))
      : (this.factorPlain ??= this.generate(false));
    return factor?.(this.values, mass, shift, real, imaginary, this.factors, this.order) ?? false;
  }

  solve(re: Float64Array, im: Float64Array): void {
    const { space, factors } = this;
    if (!space?.simd) return this.solveBlocks(factors, this.order, re, im);
    const { size, block } = this.structure;
    const address = space.open(re, factors.length + size);
    space.simd.solveBlocks(space.base, space.base + 8 * factors.length, address, size, block);
    space.commit(re, factors.length + size, address);
  }

  private generate(mass: boolean): Factor | undefined {
    const { width, structure } = this;
    return generate(factorSource, { rows: structure.block, columns: 0, width, mass });
  }
}

/** Straight-line LU for small blocks, if they are small and code may be generated. */
export function unrolledBlockLu(
  structure: Blocks,
  values: Float64Array,
  width: Width,
  arena?: Arena,
): Factorization | undefined {
  const { block } = structure;
  if (block > LARGEST_BLOCK || block === 0) return undefined;
  const solve = generate<Solve>(solveSource, { rows: block, columns: 0, width, mass: false });
  return solve && new UnrolledBlockLu(structure, values, width, solve, arena);
}
