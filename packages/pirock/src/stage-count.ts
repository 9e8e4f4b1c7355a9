import { InputError, type StageOptions } from '@gnomon-ode/core';

/** The stage counts that a method has. */
export interface StageRange {
  readonly least: number;
  readonly most: number;
  /** The default of `maxStages`. */
  readonly usualMost: number;
  /** A count inside the range that the method lacks. */
  readonly missing?: number;
  /** With this many stages it is stable for hλ in [−interval, 0]. It grows like their square. */
  interval(stages: number): number;
}

/** Some polynomials do not damp at the end of their interval, and radii drift during a step. */
const MARGIN: number = 1.01;

function checkCount(range: StageRange, count: number | undefined, name: string): void {
  const { least, most, missing } = range;
  if (count === undefined || (count >= least && count <= most && count !== missing)) return;
  const except = missing === undefined ? '' : `, but not ${missing}`;
  const reason = `this method has ${least} to ${most} stages${except}; got ${count}.`;
  throw new InputError(`stabilised.${name}`, reason);
}

export function refuseVariant(options: StageOptions | undefined): void {
  if (options?.variant === undefined) return;
  throw new InputError('stabilised.variant', 'only pirock and rock2 have variants.');
}

/** Chooses the fewest stages that are stable, among those that the options allow. */
export class StageCount {
  readonly least: number;
  readonly most: number;
  private readonly widest: number;

  constructor(
    private readonly range: StageRange,
    { stages, maxStages }: StageOptions = {},
  ) {
    checkCount(range, stages, 'stages');
    checkCount(range, maxStages, 'maxStages');
    if (stages !== undefined && maxStages !== undefined && stages > maxStages) {
      throw new InputError('stabilised.stages', `${stages} is more than maxStages, ${maxStages}.`);
    }
    this.least = stages ?? range.least;
    this.most = stages ?? maxStages ?? range.usualMost;
    this.widest = range.interval(this.most);
  }

  /** The longest step for this spectral radius. */
  longestStep(radius: number): number {
    return this.widest / (MARGIN * radius);
  }

  /** For `stiffness` = |h| ρ, and from `least` up if allowed. It is 0 if none is stable. */
  choose(stiffness: number, least: number = this.least): number {
    const { range, most, widest } = this;
    const needed = MARGIN * stiffness;
    if (needed >= widest) return stiffness <= widest ? most : 0;
    const floor = Math.min(Math.max(least, this.least), most);
    let stages = Math.max(floor, Math.ceil(most * Math.sqrt(needed / widest)));
    while (stages > floor && range.interval(stages - 1) >= needed) stages--;
    while (range.interval(stages) < needed) stages++;
    return stages;
  }
}
