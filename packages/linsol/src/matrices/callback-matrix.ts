import type { Archive, Matrix, Sparsity } from '@gnomon-ode/core';
import { SMALL_SIZE } from './layout.js';
import { allocateMatrix, type StoredMatrix } from './stored-matrix.js';
import {
  collectPattern,
  declaredStructure,
  denseStructure,
  entryCount,
  forEachEntry,
  MAX_ENTRIES,
  type Structure,
  TooLarge,
} from './structure.js';

/** Zeros that a callback sets count as entries, unless it sets more than this many a row. */
const ZEROS_PER_ROW: number = 32;

/** A matrix that a user's callback fills. With no declared sparsity, it learns the entries. */
export class CallbackMatrix {
  /** Replaced whenever the structure grows. */
  matrix: StoredMatrix;
  private readonly learns: boolean;
  /** The row and column of each write that found no place. */
  private nonzeros: number[] = [];
  private zeros: number[] = [];

  /** @param denseUpTo The size up to which an undeclared matrix is simply dense. */
  constructor(
    size: number,
    sparsity: Sparsity | undefined,
    private readonly field: string,
    denseUpTo: number = SMALL_SIZE,
  ) {
    const declared = sparsity !== undefined && sparsity !== 'detect';
    this.learns = !declared && size > denseUpTo;
    if (declared) this.matrix = this.allocate(declaredStructure(size, sparsity));
    else if (this.learns) this.matrix = this.allocate(collectPattern(size, () => undefined));
    else this.matrix = this.allocate(denseStructure(size));
  }

  /**
   * Has `write` fill the zeroed matrix, and again after the structure has had to grow. If the
   * callback is collective, `ranks` makes every rank repeat it together.
   */
  fill(write: (matrix: Matrix) => void, ranks?: { maximum(value: number): number }): StoredMatrix {
    for (;;) {
      this.matrix.clear();
      write(this.matrix);
      const grown = this.learns && this.grow();
      if (!(ranks ? ranks.maximum(Number(grown)) : grown)) return this.matrix;
    }
  }

  /** Saves or restores what it has learnt of the structure, but not the values. */
  persist(archive: Archive): void {
    if (this.learns) {
      const structure = persistStructure(archive, this.matrix.structure);
      if (archive.restoring) this.matrix = this.allocate(structure);
    }
  }

  private allocate(structure: Structure): StoredMatrix {
    const matrix = allocateMatrix(structure, this.field);
    if (this.learns) matrix.outside = (row, column, value) => this.note(row, column, value);
    return matrix;
  }

  private note(row: number, column: number, value: number): void {
    if (value !== 0) {
      if (this.isCrowded()) return;
      // Listing an entry takes as much memory as storing eight.
      if (4 * this.nonzeros.length > MAX_ENTRIES) {
        throw new TooLarge(`${this.field} sets more entries than can be listed`);
      }
      this.nonzeros.push(row, column);
    } else if (this.zeros.length < 2 * ZEROS_PER_ROW * this.matrix.size) {
      this.zeros.push(row, column);
    }
  }

  /** Whether so much of the matrix has been set that it may as well be dense. */
  private isCrowded(): boolean {
    const { size } = this.matrix;
    return this.nonzeros.length > Math.max((size * size) / 4, 64 * size);
  }

  private grow(): boolean {
    const { nonzeros, zeros } = this;
    if (zeros.length > 0) this.zeros = [];
    if (nonzeros.length === 0) return false;
    const crowded = this.isCrowded();
    this.nonzeros = [];
    const { size, structure } = this.matrix;
    if (crowded) {
      this.matrix = this.allocate(denseStructure(size));
      return true;
    }
    const lists = zeros.length < 2 * ZEROS_PER_ROW * size ? [nonzeros, zeros] : [nonzeros];
    const pattern = collectPattern(size, (add) => {
      forEachEntry(structure, add);
      for (const list of lists) for (let k = 0; k < list.length; k += 2) add(list[k], list[k + 1]);
    });
    this.matrix = this.allocate(denseIfFull(pattern));
    return true;
  }
}

/** A dense structure in place of a pattern that is too full to pay. */
export function denseIfFull(structure: Structure): Structure {
  const { size } = structure;
  return size > SMALL_SIZE && 3 * entryCount(structure) > size * size
    ? denseStructure(size)
    : structure;
}

/** Saves or restores a structure that is either a pattern or dense. */
export function persistStructure(archive: Archive, structure: Structure): Structure {
  const { size } = structure;
  if (archive.flag('dense', structure.kind !== 'pattern')) return denseStructure(size);
  const own = !archive.restoring && structure.kind === 'pattern' ? structure : undefined;
  const starts = archive.array('starts', own?.starts ?? new Int32Array(0));
  const columns = archive.array('columns', own?.columns ?? new Int32Array(0));
  return own ?? { kind: 'pattern', size, starts, columns };
}
