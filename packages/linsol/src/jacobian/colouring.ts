/** Lists of integers in one array: list k is `items` from `starts[k]` up to `starts[k + 1]`. */
export interface Lists {
  readonly starts: Int32Array;
  readonly columns: Int32Array;
}

/** For each value below `count`, the lists that hold it, in increasing order. */
export function invertLists({ starts, columns }: Lists, count: number): Lists {
  const offsets = new Int32Array(count + 2);
  const length = starts[starts.length - 1];
  for (let p = 0; p < length; p++) offsets[columns[p] + 2]++;
  for (let k = 0; k < count; k++) offsets[k + 2] += offsets[k + 1];
  const holders = new Int32Array(length);
  for (let list = 0; list + 1 < starts.length; list++) {
    for (let p = starts[list]; p < starts[list + 1]; p++) holders[offsets[columns[p] + 1]++] = list;
  }
  return { starts: offsets.subarray(0, count + 1), columns: holders };
}

/**
 * Groups of columns that share no row, found greedily (Curtis, Powell and Reid 1974). One
 * evaluation serves a whole group.
 */
export function colourColumns(byRow: Lists, byColumn: Lists): Lists {
  const count = byColumn.starts.length - 1;
  const colours = new Int32Array(count);
  const takenFor = new Int32Array(count + 1).fill(-1);
  // Every colour below `floor[row]` is in use in that row, which keeps full rows cheap.
  const floor = new Int32Array(byRow.starts.length);
  const coloured = new Int32Array(byRow.starts.length);
  let used = 0;
  for (let column = 0; column < count; column++) {
    const from = byColumn.starts[column];
    const to = byColumn.starts[column + 1];
    let colour = 0;
    for (let p = from; p < to; p++) {
      const row = byColumn.columns[p];
      colour = Math.max(colour, floor[row]);
      if (floor[row] === coloured[row]) continue;
      const start = byRow.starts[row];
      for (let q = start; q < start + coloured[row]; q++)
        takenFor[colours[byRow.columns[q]]] = column;
    }
    while (takenFor[colour] === column) colour++;
    colours[column] = colour;
    used = Math.max(used, colour + 1);
    for (let p = from; p < to; p++) {
      const row = byColumn.columns[p];
      coloured[row]++;
      if (floor[row] === colour) floor[row]++;
    }
  }
  const starts = new Int32Array(count + 1).map((_, k) => k);
  return invertLists({ starts, columns: colours }, used);
}
