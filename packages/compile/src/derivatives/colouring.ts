import type { Executable } from '../runtime/executable.js';

type Pattern = readonly (readonly number[])[];

/** With more products J v than this, sweeping a tape is quicker. */
const MOST_COLOURS: number = 24;

/** Greedy colours, such that no row has two columns of one colour; unless they are too many. */
function colourColumns(pattern: Pattern): Uint8Array | undefined {
  if (pattern.some(({ length }) => length > MOST_COLOURS)) return undefined;
  const starts = new Int32Array(pattern.length + 1);
  for (const columns of pattern) for (const j of columns) starts[j]++;
  for (let j = 1; j < starts.length; j++) starts[j] += starts[j - 1];
  const rows = new Int32Array(starts[pattern.length]);
  pattern.forEach((columns, i) => columns.forEach((j) => (rows[--starts[j]] = i)));
  // For each row, a bit for each colour that it has.
  const taken = new Int32Array(pattern.length);
  const colours = new Uint8Array(pattern.length);
  for (let j = 0; j < colours.length; j++) {
    let used = 0;
    for (let k = starts[j]; k < starts[j + 1]; k++) used |= taken[rows[k]];
    const free = ~used & (used + 1);
    if ((colours[j] = 31 - Math.clz32(free)) >= MOST_COLOURS) return undefined;
    for (let k = starts[j]; k < starts[j + 1]; k++) taken[rows[k]] |= free;
  }
  return colours;
}

/** Gets a sparse Jacobian from one product J v for each colour (Curtis, Powell and Reid, 1974). */
export class ColouredJacobian {
  /** For each colour: its columns, and for each of its entries the row and the place in the pattern. */
  private readonly groups: { columns: Int32Array; rows: Int32Array; places: Int32Array }[];
  private readonly seed: Float64Array;
  private readonly product: Float64Array;

  private constructor(pattern: Pattern, colours: Uint8Array) {
    const lists: number[][][] = [];
    colours.forEach((colour, j) => (lists[colour] ??= [[], [], []])[0].push(j));
    let place = 0;
    pattern.forEach((columns, i) => {
      for (const j of columns) {
        lists[colours[j]][1].push(i);
        lists[colours[j]][2].push(place++);
      }
    });
    this.groups = lists.map((list) => {
      const [columns, rows, places] = list.map((numbers) => Int32Array.from(numbers));
      return { columns, rows, places };
    });
    this.seed = new Float64Array(pattern.length);
    this.product = new Float64Array(pattern.length);
  }

  static of(pattern: Pattern): ColouredJacobian | undefined {
    const colours = colourColumns(pattern);
    return colours && new ColouredJacobian(pattern, colours);
  }

  /** Writes the entries in the order of the pattern, and returns the kernel's status. */
  fill(
    tangent: Executable,
    t: number,
    y: Float64Array,
    entries: Float64Array,
    slots: Float64Array,
  ): number {
    const { seed, product } = this;
    for (const { columns, rows, places } of this.groups) {
      for (let k = 0; k < columns.length; k++) seed[columns[k]] = 1;
      const status = tangent.run(t, y, product, slots, seed);
      seed.fill(0);
      if (status < 0) return status;
      for (let k = 0; k < rows.length; k++) entries[places[k]] = product[rows[k]];
    }
    return 0;
  }
}
