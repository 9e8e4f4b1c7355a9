// The records of src/kernels/records.ts. After its header, a panel of `c` pivots holds its diagonal
// block by rows, and then L below that. U fills the workspace from its end backwards, so that each
// half of a solve reads memory in order. L and U are in groups of `c` vectors, one for each pivot,
// so that a single pointer walks them. An odd end is padded with zeros.

export const KIND: usize = 0;
export const FIRST: usize = 4;
export const ROWS: usize = 8;
export const COLUMNS: usize = 12;
export const PREVIOUS: usize = 16;
export const NEXT: usize = 20;
/** For each pivot, 16 bits: how far below it lay the row that it was exchanged with. */
export const EXCHANGES: usize = 24;
export const HEADER: usize = 32;

export const SWAP_COLUMNS: i32 = 0;
export const OPEN_FRONT: i32 = -1;

@inline export function lowerOf(record: usize, c: i32, w: i32): usize {
  return record + HEADER + ((c * c * w + 15) & -16);
}

/** The bytes of L for this many rows of a panel, or of U for this many columns. */
@inline export function groupBytes(length: i32, c: i32, w: i32): usize {
  return (((length - c) * w + 15) & -16) * c;
}
