import type { StepperContext } from '@gnomon-ode/core';
import { EXPLICIT_START } from './program.js';
import type { Split } from './split.js';
import type { StageRunner } from './stage-runner.js';
import type { StageValues } from './stage-values.js';

/** A change after the last stage that is this many times any before it is taken for a jump. */
const JUMP: number = 4;

/**
 * Most methods have no slow stage at the end of the step, so their embedding is blind to what the
 * slow term does after the last one. This looks there, once a step has passed the usual test.
 */
export class EndCheck<V> {
  private defect: V | undefined = undefined;

  constructor(
    private readonly context: StepperContext<V>,
    private readonly split: Split<V>,
    private readonly values: StageValues<V>,
    private readonly runner: StageRunner<V>,
    private readonly order: number,
  ) {}

  /** The norm of the error that the embedding may have missed. */
  error(t: number, h: number, yNew: V): number {
    const { values } = this;
    const { remainder } = this.split.functions;
    if (remainder === undefined) return this.jumpError(t, h, yNew);
    // MERB's forcing follows the remainder throughout, so its miss at the end is an estimate.
    const { space, weights } = this.context;
    const defect = (this.defect ??= space.create());
    remainder(t + h, yNew, defect, h);
    values.add(defect, defect, -1, values.program.endRemainder);
    return (Math.abs(h) * space.norm(defect, weights)) / (this.order + 1);
  }

  /** The value at the end costs nothing, as the next step starts from it. */
  private jumpError(t: number, h: number, yNew: V): number {
    const { values, runner } = this;
    const { vectors } = values;
    const nodes = values.program.explicitNodes;
    if (nodes.length === 0 || nodes[0].c >= 1) return 0;
    const end = values.explicitAtEnd(t + h, yNew) as V;
    const change = runner.distance(end, vectors[nodes[0].slot]);
    for (let j = 0; j < nodes.length; j++) {
      if (change <= JUMP * runner.distance(vectors[nodes[j].slot], vectors[EXPLICIT_START]))
        return 0;
    }
    return Math.abs(h) * (1 - nodes[0].c) * change;
  }
}
