import type { Archive } from '@gnomon-ode/core';
import { compile } from '@gnomon-ode/core/internal';
import { repeat, Statements } from '../kernels/codegen.js';
import type { Width } from '../kernels/records.js';
import type { Blocks } from '../matrices/structure.js';
import type { Factorization } from './factorization.js';

/** The block sizes for which straight-line code can pay. */
const SMALLEST_BLOCK: number = 5;
const LARGEST_BLOCK: number = 64;
/** V8 does not optimise functions of many more real multiplications than this. */
const MOST_OPERATIONS: number = 2000;
/** A larger multiplier than this calls for row exchanges, unless its row of U is empty. */
const LARGEST_MULTIPLIER: number = 100;
/** A pattern that keeps growing is not worth the compiling. */
const MOST_GROWTHS: number = 6;
const MOST_PROGRAMS: number = 64;

/** LU written out for one pattern. `a` holds the factors of each block in turn. */
interface Program {
  /** The places in a block that it takes to be zero. */
  readonly zeros: Int32Array;
  /** The numbers in the factors of a block. */
  readonly length: number;
  readonly factor: (
    values: Float64Array,
    shift: number,
    re: number,
    im: number,
    a: Float64Array,
  ) => boolean;
  readonly solve: (a: Float64Array, re: Float64Array, im: Float64Array) => void;
}

/** A diagonal pivot, and the earlier and later unknowns in its row of the factors. */
interface Row {
  readonly own: number;
  readonly lower: number[];
  readonly upper: number[];
}

/** Takes the pivot that costs the fewest multiplications at each step (Markowitz 1957). */
function orderRows(seen: Int32Array, n: number): Row[] {
  const filled = seen.slice();
  const rows = Array.from({ length: n }, (_, own): Row => ({ own, lower: [], upper: [] }));
  const ordered: Row[] = [];
  for (let left = rows.map((row) => row.own); left.length > 0;) {
    const across = (k: number): number[] => left.filter((j) => j !== k && filled[k * n + j]);
    const down = (k: number): number[] => left.filter((i) => i !== k && filled[i * n + k]);
    const costs = left.map((k) => across(k).length * down(k).length);
    const pivot = left[costs.indexOf(Math.min(...costs))];
    rows[pivot].upper.push(...across(pivot));
    for (const i of down(pivot)) {
      rows[i].lower.push(pivot);
      for (const j of rows[pivot].upper) filled[i * n + j] = 1;
    }
    ordered.push(rows[pivot]);
    left = left.filter((k) => k !== pivot);
  }
  return ordered;
}

function writeProgram(
  seen: Int32Array,
  n: number,
  width: Width,
  single: boolean,
): Program | undefined {
  const mostEntries = Math.min(0.75 * n * n, MOST_OPERATIONS / (2 * width * width));
  if (seen.reduce((sum, flag) => sum + flag) > mostEntries) return undefined;
  const rows = orderRows(seen, n);
  const upperOf = new Map(rows.map(({ own, upper }) => [own, upper]));
  const places = new Map<number, number>();
  let operations = 0;
  for (const { own, lower, upper } of rows) {
    for (const j of [...lower, own, ...upper]) places.set(own * n + j, places.size);
    for (const k of lower) operations += upperOf.get(k)?.length ?? 0;
  }
  const tooLong = (operations + places.size) * width * width > MOST_OPERATIONS;
  if (tooLong || places.size > mostEntries) return undefined;

  const s = new Statements(width);
  const all = <T>(items: readonly T[] = [], write: (item: T) => string): string =>
    items.map(write).join('');
  const a = (i: number, j: number): string => `a${i}_${j}`;
  const place = (i: number, j: number): number => places.get(i * n + j) ?? 0;
  const factorRow = ({ own: i, lower, upper }: Row): string => {
    const columns = [...lower, i, ...upper];
    const declare = (j: number): string =>
      seen[i * n + j] || i === j
        ? s.combine(a(i, j), `from + ${i * n + j}`, i === j, false)
        : s.each((part) => `let ${a(i, j)}${part} = -0;`);
    const eliminate = (k: number): string => `${s.scale(a(i, k), a(k, k))}
      ${upperOf.get(k)?.length ? `if (!(${s.magnitude(a(i, k))} <= ${LARGEST_MULTIPLIER})) return false;` : ''}
      ${all(upperOf.get(k), (j) => s.subtract(a(i, j), a(i, k), a(k, j)))}`;
    return `${all(columns, declare)} ${all(lower, eliminate)}
      ${s.requirePivot(s.magnitude(a(i, i)))} ${s.invert(a(i, i))}
      ${all(columns, (j) => s.store(a(i, j), 'at', place(i, j)))}`;
  };
  const subtract = (i: number, columns: number[]): string =>
    all(columns, (j) => s.subtractStored(`x${i}`, 'at', place(i, j), `x${j}`));
  const backward = ({ own: i, upper }: Row): string =>
    subtract(i, upper) + s.scaleStored(`x${i}`, 'at', place(i, i));
  const length = places.size * width;
  const loop = (body: string): string =>
    single
      ? `const first = 0, from = 0, at = 0; ${body}`
      : `for (let first = 0, from = 0, at = 0; at < a.length; first += ${n}, from += ${n * n}, at += ${length}) { ${body} }`;
  const solve =
    all(rows, ({ own, lower }) => s.read(`x${own}`, `first + ${own}`) + subtract(own, lower)) +
    all([...rows].reverse(), backward) +
    repeat(0, n, (i) => s.write(`x${i}`, `first + ${i}`));
  const zeros = seen.map((_, p) => p).filter((p) => !seen[p] && p % (n + 1) !== 0);
  return compile<Program>(
    `'use strict'; return { zeros, length: ${length},
      factor: (values, shift, real, imaginary, a) => { ${loop(all(rows, factorRow))} return true; },
      solve: (a, br, bi) => { ${loop(solve)} } };`,
    { zeros },
  );
}

/** Compiled programs by pattern. No result depends on what is here. */
const programs: Map<string, Program | undefined> = new Map();

function programFor(seen: Int32Array, { size, block }: Blocks, width: Width): Program | undefined {
  let key = `${block} ${width} ${size === block} `;
  for (let p = 0, bits = 0; p < seen.length; p++) {
    bits = 2 * bits + seen[p];
    if (p % 16 < 15 && p + 1 < seen.length) continue;
    key += String.fromCharCode(bits);
    bits = 0;
  }
  const known = programs.get(key);
  if (known || programs.has(key)) return known;
  if (programs.size === MOST_PROGRAMS) programs.clear();
  const program = writeProgram(seen, block, width, size === block);
  programs.set(key, program);
  return program;
}

/**
 * Small blocks that are mostly zero, as in chemistry. It learns where they have been nonzero, and
 * eliminates those entries alone, with diagonal pivots. Any other matrix goes to the general LU.
 */
export class SparseBlockLu implements Factorization {
  private readonly seen: Int32Array;
  private growths: number = 0;
  private program: Program | undefined = undefined;
  private factors: Float64Array | undefined = undefined;
  private general: Factorization | undefined = undefined;
  private pivoted: boolean = false;

  constructor(
    private readonly structure: Blocks,
    private readonly values: Float64Array,
    private readonly width: Width,
    private readonly createGeneral: () => Factorization,
  ) {
    this.seen = new Int32Array(structure.block * structure.block);
  }

  static suits({ block }: Blocks): boolean {
    return block >= SMALLEST_BLOCK && block <= LARGEST_BLOCK;
  }

  factor(shift: number, real: number, imaginary: number, mass: Float64Array | undefined): boolean {
    if (!mass && (this.growths === 0 || this.hasNewEntries())) this.learn();
    const { program, values, factors } = this;
    this.pivoted = !(factors && program?.factor(values, shift, real, imaginary, factors));
    if (!this.pivoted) return true;
    return (this.general ??= this.createGeneral()).factor(shift, real, imaginary, mass);
  }

  solve(re: Float64Array, im: Float64Array): void {
    if (this.pivoted) this.general?.solve(re, im);
    else if (this.factors) this.program?.solve(this.factors, re, im);
  }

  persist(archive: Archive): void {
    archive.array('seen', this.seen);
    this.growths = archive.number('growths', this.growths);
    if (archive.restoring && this.growths > 0) this.adopt();
  }

  private hasNewEntries(): boolean {
    if (!this.program) return false;
    const { zeros } = this.program;
    const { values, seen } = this;
    for (let from = 0; from < values.length; from += seen.length) {
      for (let k = 0; k < zeros.length; k++) if (values[from + zeros[k]] !== 0) return true;
    }
    return false;
  }

  private learn(): void {
    const { values, seen } = this;
    for (let from = 0; from < values.length; from += seen.length) {
      for (let p = 0; p < seen.length; p++) if (values[from + p] !== 0) seen[p] = 1;
    }
    this.growths++;
    this.adopt();
  }

  private adopt(): void {
    const { structure, seen, width } = this;
    this.program = this.growths <= MOST_GROWTHS ? programFor(seen, structure, width) : undefined;
    const blocks = structure.size / structure.block;
    this.factors = this.program && new Float64Array(blocks * this.program.length);
  }
}
