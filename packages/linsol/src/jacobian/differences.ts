import type { Derivative, RunContext } from '@gnomon-ode/core';
import { LocalEntries } from '../local-entries.js';
import { allocateMatrix, type StoredMatrix } from '../matrices/stored-matrix.js';
import type { Structure } from '../matrices/structure.js';
import { colourColumns, invertLists, type Lists } from './colouring.js';

const ROOT_EPSILON: number = 2 ** -26;

/** Evaluates f near one point, a few entries of y moved at a time. */
export class Probe<V> {
  /** The point, and f there. */
  readonly y: Float64Array;
  fy: Float64Array;
  /** The step of a difference quotient for each entry. It points away from zero. */
  readonly increments: Float64Array;
  /** The argument of `evaluate`. Whoever moves an entry puts it back. */
  readonly moved: Float64Array;
  private t: number = 0;
  private readonly argument: V;
  private readonly result: V;
  private readonly entries: LocalEntries<V>;

  constructor(
    readonly context: RunContext<V>,
    private readonly f: Derivative<V>,
  ) {
    const { space } = context;
    this.argument = space.create();
    this.result = space.create();
    this.entries = new LocalEntries(space);
    this.y = new Float64Array(space.length);
    this.fy = new Float64Array(space.length);
    this.increments = new Float64Array(space.length);
    this.moved = space.flat ? (this.argument as Float64Array) : new Float64Array(space.length);
  }

  /** Moves to (t, y). Without `fy`, it evaluates f there. */
  centre(t: number, y: V, fy: V | undefined, h: number): void {
    const { space, weights } = this.context;
    const { increments, y: point } = this;
    this.t = t;
    space.read(y, point);
    this.moved.set(point);
    if (fy === undefined) this.f(t, y, this.result);
    space.read(fy ?? this.result, this.fy);
    // The least step, in units of the tolerance, that keeps the round-off of f out of hJ
    // (Hindmarsh et al. 2005). Capped, or a huge h would step far from a tiny component.
    const change = Math.abs(h) * space.norm(fy ?? this.result, weights);
    const least = 1000 * Number.EPSILON * space.globalLength * change;
    const floor = least > 0 ? Math.min(Math.max(least, 1e-3), 1e3) : 1;
    space.read(weights, increments);
    for (let j = 0; j < point.length; j++) {
      const magnitude = Math.abs(point[j]);
      // An entry far below its tolerance may still matter, so the step stays below the entry.
      const share = Math.max(
        Math.min(floor, 1e-3 * magnitude * increments[j]),
        Math.min(least, floor),
      );
      const wanted = Math.max(
        ROOT_EPSILON * magnitude,
        (magnitude > 0 && least > 0 ? share : floor) / increments[j],
      );
      const step =
        wanted > 1e-290 && wanted < Infinity ? wanted : ROOT_EPSILON * (magnitude + 1e-100);
      increments[j] = point[j] + (point[j] < 0 ? -step : step) - point[j];
    }
  }

  /** f at `moved`, valid until the next call. */
  evaluate(): Float64Array {
    const { space } = this.context;
    if (!space.flat) space.write(this.argument, this.moved);
    this.f(this.t, this.argument, this.result);
    return this.entries.open(this.result);
  }
}

/** A Jacobian by forward differences, one evaluation for each group of unconnected columns. */
export class Differences<V> {
  readonly matrix: StoredMatrix;
  /** For a pattern: the rows of each column, and the columns of each group. */
  private readonly byColumn: Lists | undefined;
  private readonly groups: Lists | undefined;
  private readonly groupCount: number;
  /** The most groups on any rank. */
  private readonly evaluations: number;

  constructor(
    private readonly probe: Probe<V>,
    structure: Structure,
  ) {
    this.matrix = allocateMatrix(structure, 'sparsity');
    if (structure.kind === 'pattern') {
      this.byColumn = invertLists(structure, structure.size);
      this.groups = colourColumns(structure, this.byColumn);
      this.groupCount = this.groups.starts.length - 1;
    } else if (structure.kind === 'block') this.groupCount = structure.block;
    else this.groupCount = Math.min(structure.size, structure.lower + structure.upper + 1);
    this.evaluations = probe.context.space.maximum(this.groupCount);
  }

  /** Fills the matrix at the probe's centre. */
  update(): void {
    const { space } = this.probe.context;
    for (let group = 0; group < this.evaluations; group++) this.difference(group, 1);
    if (space.maximum(this.matrix.isFinite() ? 0 : 1) === 0) return;
    // The point may lie on the edge of f's domain, with the other side valid.
    for (let group = 0; group < this.evaluations; group++) this.difference(group, -1);
  }

  private difference(group: number, side: number): void {
    const { probe, groups, groupCount } = this;
    const { y, moved, increments } = probe;
    const from = groups ? groups.starts[Math.min(group, groupCount)] : group;
    const to = group >= groupCount ? from : groups ? groups.starts[group + 1] : y.length;
    const step = groups ? 1 : groupCount;
    for (let k = from; k < to; k += step) {
      const column = groups ? groups.columns[k] : k;
      moved[column] += side * increments[column];
    }
    const f = probe.evaluate();
    for (let k = from; k < to; k += step) {
      const column = groups ? groups.columns[k] : k;
      moved[column] = y[column];
      this.storeColumn(column, f, side);
    }
  }

  /** The backward side only replaces what the forward side left not finite. */
  private storeColumn(column: number, f: Float64Array, side: number): void {
    const { matrix, byColumn } = this;
    const { structure, values } = matrix;
    const { fy, increments } = this.probe;
    const inverse = side / increments[column];
    if (byColumn) {
      for (let k = byColumn.starts[column]; k < byColumn.starts[column + 1]; k++) {
        const row = byColumn.columns[k];
        const p = matrix.position(row, column);
        if (side > 0 || !Number.isFinite(values[p])) values[p] = (f[row] - fy[row]) * inverse;
      }
      return;
    }
    let first = 0;
    let last = -1;
    let stride = 0;
    if (structure.kind === 'band') {
      first = Math.max(0, column - structure.upper);
      last = Math.min(f.length - 1, column + structure.lower);
      stride = structure.lower + structure.upper;
    } else if (structure.kind === 'block') {
      stride = structure.block;
      first = column - (column % stride);
      last = first + stride - 1;
    }
    for (let row = first, p = matrix.position(first, column); row <= last; row++, p += stride) {
      if (side > 0 || !Number.isFinite(values[p])) values[p] = (f[row] - fy[row]) * inverse;
    }
  }
}
