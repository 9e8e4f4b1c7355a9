import type { Communicator } from '../communicator.js';
import { firstOf } from '../grid/partition.js';
import type { Message } from '../transport.js';

/** Carries `state` from one point of the fine grid to another, by the steps of a level. */
export type Propagate = (level: number, from: number, to: number, state: Float64Array) => void;

export interface Shape {
  /** The steps of the fine grid. */
  readonly steps: number;
  /** The numbers in a state. */
  readonly length: number;
  readonly coarsening: number;
  readonly levels: number;
  /** Relax F, C and F again, and not only F. */
  readonly twice: boolean;
}

function range(from: number, to: number): number[] {
  return Array.from({ length: to - from }, (_, k) => from + k);
}

function add(out: Float64Array, sign: number, x: Float64Array): void {
  for (let i = 0; i < out.length; i++) out[i] += sign * x[i];
}

/**
 * One grid in time. Its steps are grouped into intervals, each of which is a step of the next
 * level, and each rank has a run of whole intervals. Arrays are indexed from the rank's first.
 */
class Level {
  readonly intervals: number;
  /** This rank's intervals, and their steps. */
  readonly own: number[];
  readonly ownSteps: number[];
  readonly starts: Float64Array[];
  readonly ends: Float64Array[];
  /** Below the finest level: what each step adds to its result, and in the end the result. */
  readonly values: Float64Array[];

  /**
   * @param stride The fine steps in one step.
   * @param group The steps in one interval.
   */
  constructor(
    private readonly comm: Communicator,
    readonly stride: number,
    readonly steps: number,
    readonly group: number,
    length: number,
  ) {
    this.intervals = Math.ceil(steps / group);
    const [first, end] = [0, 1].map((k) => firstOf(comm.rank + k, comm.size, this.intervals));
    const states = (indices: number[]): Float64Array[] =>
      indices.map(() => new Float64Array(length));
    this.own = range(first, end);
    this.ownSteps =
      stride > 1 ? range(Math.min(first * group, steps), Math.min(end * group, steps)) : [];
    this.starts = states(this.own);
    this.ends = states(this.own);
    this.values = states(this.ownSteps);
  }

  ownerOf(interval: number): number {
    return Math.floor((interval * this.comm.size) / this.intervals);
  }

  ownerOfStep(step: number): number {
    return this.ownerOf(Math.floor(step / this.group));
  }

  /** Where the start of each own interval but the very first comes from. */
  arrivals(source: (previous: number) => number): Message[] {
    return this.own.flatMap((k, j) =>
      k > 0 ? [{ rank: source(k - 1), values: this.starts[j] }] : [],
    );
  }

  /** Sends each of `states`, the end of an interval, to be the start of the next one. */
  departures(intervals: readonly number[], states: readonly Float64Array[]): Message[] {
    return intervals.flatMap((k, j) =>
      k + 1 < this.intervals ? [{ rank: this.ownerOf(k + 1), values: states[j] }] : [],
    );
  }
}

/**
 * Multigrid reduction in time (Falgout et al., 2014), in the full approximation scheme. With two
 * levels and F-relaxation it is parareal (Lions, Maday and Turinici, 2001).
 */
export class Hierarchy {
  private readonly levels: Level[] = [];
  private readonly scratch: Float64Array;

  constructor(
    private readonly comm: Communicator,
    private readonly shape: Shape,
    private readonly propagate: Propagate,
  ) {
    const { coarsening, length } = shape;
    for (let stride = 1; ; stride *= coarsening) {
      const steps = Math.ceil(shape.steps / stride);
      const coarsest = steps <= coarsening || this.levels.length + 1 === shape.levels;
      this.levels.push(new Level(comm, stride, steps, coarsest ? steps : coarsening, length));
      if (coarsest) break;
    }
    this.scratch = new Float64Array(length);
  }

  /** The states at the start of this rank's intervals of the fine grid. */
  get starts(): readonly Float64Array[] {
    return this.levels[0].starts;
  }

  /** With one level the steps are simply taken in turn, and there is nothing to iterate. */
  get sequential(): boolean {
    return this.levels.length === 1;
  }

  /** The interval of the fine grid around a step: its ends, its rank and, there, its first state. */
  intervalAt(step: number): { from: number; to: number; rank: number; start?: Float64Array } {
    const level = this.levels[0];
    const k = Math.min(Math.floor(step / level.group), level.intervals - 1);
    const from = k * level.group;
    const to = Math.min(from + level.group, level.steps);
    return { from, to, rank: level.ownerOf(k), start: level.starts[k - level.own[0]] };
  }

  /** The first guess: each level, from the coarsest on, fills in the points of the next. */
  guess(initial: Float64Array): void {
    const { levels } = this;
    for (const { own, starts } of levels) if (own[0] === 0) starts[0].set(initial);
    for (let l = levels.length - 2; l >= 0; l--) this.takeFromCoarser(l);
  }

  /**
   * One F-cycle from a level down. The V-cycles inside it visit each coarser level once; alone,
   * they converge more slowly as levels are added.
   */
  cycle(l: number = 0, full: boolean = true): void {
    if (l + 1 === this.levels.length) return;
    const level = this.levels[l];
    this.relax(l, false);
    if (this.shape.twice) {
      const arrivals = level.arrivals((k) => level.ownerOf(k));
      this.comm.exchange(level.departures(level.own, level.ends), arrivals);
      this.relax(l, false);
    }
    this.restrict(l);
    if (full) this.cycle(l + 1, true);
    this.cycle(l + 1, false);
    this.takeFromCoarser(l);
  }

  /** Steps through each own interval, from its start to its end. */
  private relax(l: number, keepResults: boolean): void {
    const { own, ownSteps, starts, ends, values, group, steps } = this.levels[l];
    own.forEach((k, j) => {
      const state = ends[j];
      const end = Math.min((k + 1) * group, steps);
      state.set(starts[j]);
      if (l === 0) return this.propagate(0, k * group, end, state);
      for (let step = k * group; step < end; step++) {
        const value = values[step - ownSteps[0]];
        this.step(l, step, state);
        add(state, 1, value);
        if (keepResults) value.set(state);
      }
    });
  }

  private step(l: number, step: number, state: Float64Array): void {
    const { stride } = this.levels[l];
    this.propagate(l, step * stride, Math.min((step + 1) * stride, this.shape.steps), state);
  }

  /** Tells the coarser level by how much each of its steps misses the interval that it stands for. */
  private restrict(l: number): void {
    const { scratch, comm } = this;
    const [fine, coarse] = [this.levels[l], this.levels[l + 1]];
    fine.own.forEach((k, j) => {
      scratch.set(fine.starts[j]);
      this.step(l + 1, k, scratch);
      add(fine.ends[j], -1, scratch);
    });
    comm.exchange(
      fine.own.map((k, j) => ({ rank: coarse.ownerOfStep(k), values: fine.ends[j] })),
      coarse.ownSteps.map((k, j) => ({ rank: fine.ownerOf(k), values: coarse.values[j] })),
    );
    comm.exchange(
      fine.own.flatMap((k, j) =>
        k % coarse.group === 0 ? [{ rank: coarse.ownerOfStep(k), values: fine.starts[j] }] : [],
      ),
      coarse.own.map((k, j) => ({
        rank: fine.ownerOf(k * coarse.group),
        values: coarse.starts[j],
      })),
    );
  }

  private takeFromCoarser(l: number): void {
    const [fine, coarse] = [this.levels[l], this.levels[l + 1]];
    this.relax(l + 1, true);
    this.comm.exchange(
      fine.departures(coarse.ownSteps, coarse.values),
      fine.arrivals((k) => coarse.ownerOfStep(k)),
    );
  }
}
