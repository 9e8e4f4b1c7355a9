import type { Archive, Derivative, StepperContext } from '@gnomon-ode/core';

/**
 * The fraction of the defect that counts as error. It is small because the defect overstates stiff
 * modes by hρ, and need only catch what the other estimates miss.
 */
export const DEFECT_SHARE: number = 0.1;

/**
 * The slopes at both ends of a step, and the defect of the trapezoidal rule on them. The estimates
 * of ROCK2 and PIROCK use no stage beyond two thirds of the step, and each sees a single term. The
 * defect sees the end of the step and the whole equation.
 *
 * The slope is held in two parts. The leading part is what the first stage needs: the diffusion,
 * or all explicit terms in a step of one stage. So its value at the end is used again.
 */
export class EndSlopes<V> {
  /** Whether the other part at the start is known, from the step before. */
  carried: boolean = false;
  private leadingKnown: boolean = false;
  private singleStage: boolean = false;
  private endKnown: boolean = false;
  /** The leading part at the start and the end, then the other part. Each is made when needed. */
  private readonly slopes: V[] = [];
  private readonly operands: V[] = [];
  private readonly weights: Float64Array = Float64Array.of(1, -1, 0, 0, 0, 0);

  /** @param reacts Whether there is a reaction, and `advects` whether there is advection. */
  constructor(
    private readonly context: StepperContext<V>,
    private readonly reacts: boolean,
    private readonly advects: boolean,
  ) {}

  get otherAtStart(): V {
    return this.slope(2);
  }

  get otherAtEnd(): V {
    return this.slope(3);
  }

  /** Begins an attempt, and returns the leading part `f` at its start. */
  begin(f: Derivative<V>, singleStage: boolean, t: number, y: V): V {
    const suspect = this.context.progress.retryAfter === 'non-finite';
    if (singleStage !== this.singleStage || suspect) this.forget();
    if (!this.leadingKnown) f(t, y, this.slope(0));
    this.singleStage = singleStage;
    this.leadingKnown = true;
    this.endKnown = false;
    return this.slope(0);
  }

  /** The caller has written the other part at the end, and at the start unless it is `carried`. */
  errorNorm(f: Derivative<V>, t: number, h: number, y: V, yNew: V, errorWeights: V): number {
    const { operands, weights } = this;
    const count = this.hasOtherPart ? 6 : 4;
    f(t + h, yNew, this.slope(1));
    this.endKnown = true;
    operands[0] = y;
    operands[1] = yNew;
    for (let j = 2; j < count; j++) {
      operands[j] = this.slope(j - 2);
      weights[j] = h / 2;
    }
    return (
      DEFECT_SHARE * this.context.space.combinationNorm(count, weights, operands, errorWeights)
    );
  }

  accept(): void {
    this.leadingKnown = this.carried = this.endKnown;
    if (!this.endKnown) return;
    this.swap(0);
    if (this.hasOtherPart) this.swap(2);
  }

  forget(): void {
    this.leadingKnown = this.carried = false;
  }

  persist(archive: Archive<V>): void {
    this.singleStage = archive.flag('singleStage', this.singleStage);
    this.leadingKnown = archive.flag('leadingKnown', this.leadingKnown);
    this.carried = archive.flag('carried', this.carried);
    if (this.leadingKnown) archive.vector('leading', this.slope(0));
    if (this.carried && this.hasOtherPart) archive.vector('other', this.slope(2));
  }

  private get hasOtherPart(): boolean {
    return this.reacts || (this.advects && !this.singleStage);
  }

  private slope(index: number): V {
    return (this.slopes[index] ??= this.context.space.create());
  }

  private swap(index: number): void {
    const start = this.slope(index);
    this.slopes[index] = this.slope(index + 1);
    this.slopes[index + 1] = start;
  }
}
