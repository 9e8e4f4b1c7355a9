import type { Archive, Predictor, VectorSpace } from '@gnomon-ode/core';
import type { AdditivePlan } from './plan.js';
import { START_SLOPE, STATE, type Stages } from './stages.js';

/** Makes the first guess of each implicit stage. */
export interface StagePredictor<V> {
  /** @param slopeKnown Whether `stages` holds the smooth slope at the start of this step. */
  predict(stage: number, h: number, slopeKnown: boolean, z: V): void;
  /** Sees an accepted step while `stages` still holds it. */
  remember?(h: number, slopeKnown: boolean): void;
  reset?(): void;
  persist?(archive: Archive<V>): void;
}

class FromStages<V> implements StagePredictor<V> {
  private readonly row: Float64Array;

  constructor(
    private readonly space: VectorSpace<V>,
    private readonly plan: AdditivePlan,
    private readonly stages: Stages<V>,
  ) {
    this.row = stages.createRow();
  }

  predict(stage: number, h: number, slopeKnown: boolean, z: V): void {
    const { row, stages } = this;
    const guess = this.plan.guesses[slopeKnown ? 1 : 0][stage];
    stages.clear(row, 1);
    row[START_SLOPE] = h * guess.slope;
    // The earlier states are not kept, but each is a known sum of the slopes.
    for (let k = 0; k < guess.stages.length; k++) {
      const j = guess.stages[k][0];
      stages.add(row, h * guess.stages[k][1], j + 1, stages.implicit.A[j], stages.explicit?.A[j]);
    }
    this.space.combine(z, stages.countBefore(stage), row, stages.vectors);
  }
}

/** In lengths of the last step. Further out, a guess may lead Newton to a false root. */
const MAX_REACH: number = 2;

/** Extrapolates the Hermite polynomial of the step before, at a degree that falls with distance. */
class FromLastStep<V> implements StagePredictor<V> {
  /** The state and the slope at the start of this step, and then of the one before. */
  private readonly data: V[];
  private readonly row: Float64Array = new Float64Array(4);
  private lastStep: number = 0;
  private lastSlopeKnown: boolean = false;

  constructor(
    private readonly space: VectorSpace<V>,
    private readonly stages: Stages<V>,
    private readonly degreeAt: (distance: number) => number,
  ) {
    this.data = [
      stages.vectors[STATE],
      stages.vectors[START_SLOPE],
      space.create(),
      space.create(),
    ];
  }

  predict(stage: number, h: number, slopeKnown: boolean, z: V): void {
    const { row, data, stages, lastStep } = this;
    data[0] = stages.vectors[STATE];
    if (lastStep === 0) return this.space.copy(z, data[0]);
    const x = Math.min((stages.implicit.c[stage] * h) / lastStep, MAX_REACH);
    const degree = Math.min(this.degreeAt(x), slopeKnown ? (this.lastSlopeKnown ? 3 : 2) : 1);
    row[2] = degree === 3 ? x * x * (3 + 2 * x) : degree === 2 ? x * x : -x;
    row[0] = 1 - row[2];
    row[1] = lastStep * x * (degree === 3 ? (1 + x) ** 2 : degree === 2 ? 1 + x : 0);
    row[3] = degree === 3 ? lastStep * x * x * (1 + x) : 0;
    this.space.combine(z, 4, row, data);
  }

  remember(h: number, slopeKnown: boolean): void {
    this.lastStep = h;
    this.lastSlopeKnown = slopeKnown;
    this.space.copy(this.data[2], this.stages.vectors[STATE]);
    this.space.copy(this.data[3], this.stages.vectors[START_SLOPE]);
  }

  reset(): void {
    this.lastStep = 0;
  }

  persist(archive: Archive<V>): void {
    this.lastStep = archive.number('lastStep', this.lastStep);
    this.lastSlopeKnown = archive.flag('lastSlopeKnown', this.lastSlopeKnown);
    archive.vector('state', this.data[2]);
    archive.vector('slope', this.data[3]);
  }
}

export function createPredictor<V>(
  name: Predictor,
  space: VectorSpace<V>,
  plan: AdditivePlan,
  stages: Stages<V>,
): StagePredictor<V> {
  switch (name) {
    case 'stages':
      return new FromStages(space, plan, stages);
    case 'trivial':
      return { predict: (_stage, _h, _known, z) => space.copy(z, stages.vectors[STATE]) };
    case 'maximum-order':
      return new FromLastStep(space, stages, () => 3);
    case 'variable-order':
      return new FromLastStep(space, stages, (x) => (x <= 0.5 ? 3 : x <= 0.75 ? 2 : 1));
    case 'cutoff':
      return new FromLastStep(space, stages, (x) => (x <= 0.5 ? 3 : 1));
  }
}
