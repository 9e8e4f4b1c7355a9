import type { Archive, VectorSpace } from '@gnomon-ode/core';
import { EXPLICIT_START, IMPLICIT_START, type Combination, type Program } from './program.js';
import type { Split } from './split.js';

/** The derivatives of one step's stages, and what the next step may take over from them. */
export class StageValues<V> {
  readonly vectors: V[] = [];
  private coefficients!: Float64Array;
  private readonly operands: V[] = [];
  private explicitKnown: boolean = false;
  private implicitKnown: boolean = false;
  /** The explicit term at the new solution, and its time, if it has been asked for. */
  private endValue: V | undefined = undefined;
  private endTime: number = NaN;

  constructor(
    private readonly space: VectorSpace<V>,
    private readonly split: Split<V>,
    public program: Program,
  ) {
    this.adopt(program);
  }

  /** Makes room for the values of a program. Those at the start of the step stay. */
  adopt(program: Program): void {
    this.program = program;
    const count = program.slotCount;
    const { explicit, implicit } = this.split.functions;
    const unused = explicit && !implicit ? IMPLICIT_START : -1;
    // The slot of a term that the problem lacks is never read, and takes no memory.
    for (let slot = this.vectors.length; slot < count; slot++) {
      this.vectors.push(slot === unused ? this.vectors[EXPLICIT_START] : this.space.create());
    }
    this.coefficients = new Float64Array(count + 1);
  }

  /** Evaluates the slow terms at the start of a step, unless they are known. */
  open(t: number, y: V): void {
    const { explicit, implicit } = this.split.functions;
    this.endTime = NaN;
    if (!this.explicitKnown) explicit?.(t, y, this.vectors[EXPLICIT_START], 0);
    if (!this.implicitKnown) implicit?.(t, y, this.vectors[IMPLICIT_START], 0);
    this.explicitKnown = this.implicitKnown = true;
  }

  /** The values at the start may be what was not finite. */
  distrustStart(): void {
    this.explicitKnown = this.implicitKnown = false;
  }

  forget(): void {
    this.distrustStart();
    this.endTime = NaN;
  }

  /** Moves on from an accepted step to one that starts at `t`. */
  advance(t: number): void {
    const { lastSolvedSlot, endsOnSolve } = this.program;
    const { vectors, space } = this;
    // A value taken for output serves only if a run without output would get the same bits.
    this.explicitKnown = this.endTime === t;
    if (this.explicitKnown) space.copy(vectors[EXPLICIT_START], this.endValue as V);
    this.endTime = NaN;
    this.implicitKnown = endsOnSolve;
    if (endsOnSolve) space.copy(vectors[IMPLICIT_START], vectors[lastSolvedSlot]);
  }

  /** The explicit term at the end of the last attempt, if the problem has one. */
  explicitAtEnd(t: number, yNew: V): V | undefined {
    const { explicit } = this.split.functions;
    if (explicit === undefined) return undefined;
    this.endValue ??= this.space.create();
    if (this.endTime !== t) explicit(t, yNew, this.endValue, 0);
    this.endTime = t;
    return this.endValue;
  }

  /** out = base + h Σ. */
  add(out: V, base: V, h: number, combination: Combination): void {
    const count = this.gather(combination, h);
    this.coefficients[count] = 1;
    this.operands[count] = base;
    this.space.combine(out, count + 1, this.coefficients, this.operands);
  }

  /** out = Σ. */
  sum(out: V, combination: Combination): void {
    const count = this.gather(combination, 1);
    if (count === 0) this.space.fill(out, 0);
    else this.space.combine(out, count, this.coefficients, this.operands);
  }

  persist(archive: Archive<V>): void {
    this.explicitKnown = archive.flag('explicitKnown', this.explicitKnown);
    this.implicitKnown = archive.flag('implicitKnown', this.implicitKnown);
    this.vectors.forEach((vector, slot) => archive.vector(`value${slot}`, vector));
    this.endTime = archive.number('endTime', this.endTime);
    if (!Number.isNaN(this.endTime)) archive.vector('end', (this.endValue ??= this.space.create()));
  }

  private gather({ slots, weights }: Combination, scale: number): number {
    const { coefficients, operands, vectors } = this;
    for (let j = 0; j < slots.length; j++) {
      coefficients[j] = scale * weights[j];
      operands[j] = vectors[slots[j]];
    }
    return slots.length;
  }
}
