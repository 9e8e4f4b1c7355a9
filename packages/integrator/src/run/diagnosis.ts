import { IntegrationError, type Archive, type IntegrationErrorCode } from '@gnomon-ode/core';
import { DEFAULT_ATOL } from '../input/options.js';
import { componentLabel } from '../input/problem.js';
import { findChatter } from '../loop/chatter.js';
import { failureMessage, type Circumstances } from './failure-messages.js';
import { HiddenGrowth } from './hidden-growth.js';
import type { Run } from './run.js';

const STEPS_BETWEEN_LOOKS: number = 16;
/** The looks that come at even times over the span, however long the steps are. */
const REGULAR_LOOKS: number = 10;
/** The calls of terms between two checks of the pace. Inner integrators add to them. */
const CALLS_BETWEEN_CHECKS: number = 10_000;
/** Chatter ends a run early if the step budget would cover less than this share of what remains. */
const HOPELESS_SHARE: number = 0.01;
const CAUSED_BY_CHATTER: readonly IntegrationErrorCode[] = [
  'step-too-small',
  'max-steps',
  'nonlinear-solver',
  'inner-integrator',
];

/** Says why a run has failed, and notices one that will fail or mislead. */
export class Diagnosis<V> {
  /** `look` is due when either runs out. */
  stepsToLook: number = 0;
  lookAt: number = NaN;
  private readonly growth: HiddenGrowth<V> | undefined;
  private readonly scratch: V[] = [];
  /** The calls, the steps of all loops, and the time at the last check of the pace. */
  private readonly mark: Float64Array = Float64Array.of(0, 0, NaN);

  constructor(private readonly run: Run<V>) {
    const { loop, options } = run.assembly;
    const { adaptive, mass, space } = loop.context;
    const watches = adaptive && !mass && space.rank === undefined && !options.errorWeights;
    this.growth = watches
      ? new HiddenGrowth(loop.context, options.atol ?? DEFAULT_ATOL, run.direction)
      : undefined;
  }

  start(y: V): void {
    this.growth?.start(y);
    if (Number.isNaN(this.mark[2])) this.mark[2] = this.run.reached;
  }

  /** Looks at the state between two steps, when the last one will no longer be read. */
  look(stepsLeft: number): void {
    const { growth, run } = this;
    const { last, context } = run.loop;
    const regular = !((last.to - this.lookAt) * run.direction < 0);
    if (regular) this.lookAt = last.to + (run.direction * run.extent) / REGULAR_LOOKS;
    if (growth) this.watchGrowth(growth, regular);
    // A step of a method with inner integrators may hold any amount of work.
    this.stepsToLook = run.assembly.hasInnerLoops ? 2 : STEPS_BETWEEN_LOOKS;
    if (context.adaptive) this.watchPace(stepsLeft);
  }

  /** An error that carries the last good state. */
  failure(code: IntegrationErrorCode, detail: string = '', cause?: unknown): IntegrationError {
    return this.error(
      code,
      failureMessage(code, this.run.reached, detail, this.circumstances()),
      cause,
    );
  }

  /** The error for a step that could not be taken, with the term or the component to blame. */
  explain(code: IntegrationErrorCode, detail: string = ''): IntegrationError {
    const { assembly, loop, reached } = this.run;
    const explanation = loop.stepper.explainFailure?.(loop.now, loop.last.after);
    if (explanation !== undefined)
      return this.error(code, `The integration failed at t = ${reached}. ${explanation}`);
    if (code === 'zero-weight') {
      const index = assembly.unweightedComponent(loop.last.after);
      return this.failure(
        code,
        index < 0 ? '' : `It is ${componentLabel(assembly.problem, index)}.`,
      );
    }
    const chatter = CAUSED_BY_CHATTER.includes(code)
      ? this.chatter(code === 'max-steps' ? code : 'chatter')
      : undefined;
    if (chatter) return chatter;
    const replayable =
      code !== 'step-too-small' && code !== 'too-much-accuracy' && code !== 'max-steps';
    return (replayable && this.faultyTerm()) || this.failure(code, detail);
  }

  persist(archive: Archive<V>): void {
    this.growth?.persist(archive.section('growth'));
    this.stepsToLook = archive.number('stepsToLook', this.stepsToLook);
    this.lookAt = archive.number('lookAt', this.lookAt);
    archive.array('mark', this.mark);
  }

  private error(code: IntegrationErrorCode, message: string, cause?: unknown): IntegrationError {
    const { run } = this;
    const [first] = run.assembly.warnings.list;
    const related = first && code !== 'aborted' && code !== 'output-limit';
    return new IntegrationError(
      code,
      related ? `${message} An earlier warning may give the cause: ${first.message}` : message,
      run.reached,
      run.sample(run.reached),
      cause ? { cause } : undefined,
    );
  }

  private circumstances(): Circumstances {
    const { problem, options, loop, method } = this.run.assembly;
    const { adaptive, work } = loop.context;
    return {
      adaptive,
      handlesStiffness:
        work.factorizations + work.nonlinearIterations + work.linearIterations > 0 ||
        method.name === 'auto',
      hasJacobian: problem.jacobian !== undefined,
      hasSparsity: problem.sparsity !== undefined,
      hasMass: problem.mass !== undefined,
      hasMinStep: (options.minStep ?? 0) > 0,
      hasPreconditioner: options.preconditioner !== undefined,
      openEnded: !Number.isFinite(this.run.tEnd),
    };
  }

  private watchGrowth(growth: HiddenGrowth<V>, regular: boolean): void {
    const { assembly, loop, extent } = this.run;
    const index = growth.look(loop.now, loop.last.after, extent, regular);
    if (index === undefined) return;
    assembly.warn(
      'growth-below-atol',
      `The value of ${componentLabel(assembly.problem, index)} grows from below atol, where its error is not controlled, so the result may be wrong. Lower atol below its smallest value, or solve for its logarithm.`,
    );
  }

  private watchPace(stepsLeft: number): void {
    const { mark, run } = this;
    const { assembly, loop, space } = run;
    // Ranks may call a term unequally often, so they count steps alone.
    let calls = space.rank === undefined ? 0 : 10 * loop.context.progress.steps;
    if (space.rank === undefined) for (const gate of assembly.gates) calls += gate.calls;
    if (calls - mark[0] < CALLS_BETWEEN_CHECKS) return;
    const { steps: outer, inner } = assembly.statistics();
    const steps = Object.values(inner).reduce((sum, counts) => sum + counts.steps, outer);
    const pace = Math.abs(loop.last.to - mark[2]) / (steps - mark[1]);
    mark.set([calls, steps, loop.last.to]);
    const remaining = Math.min(Math.abs(run.tEnd - loop.last.to), run.extent);
    const chatter = pace * stepsLeft < HOPELESS_SHARE * remaining && this.chatter('chatter');
    if (chatter) throw chatter;
  }

  private chatter(code: IntegrationErrorCode): IntegrationError | undefined {
    const { assembly, loop, direction, reached } = this.run;
    const { context, last } = loop;
    if (context.mass || !context.adaptive) return undefined;
    const h = direction * Math.max(loop.nextStep, Number.EPSILON * Math.abs(loop.now));
    const index = findChatter(context, loop.now, h, last.after, this.scratch);
    if (index === undefined) return undefined;
    const detail = `The derivative of ${componentLabel(assembly.problem, index)} jumps back and forth at every step.`;
    return this.error(code, failureMessage('chatter', reached, detail, this.circumstances()));
  }

  /** Repeats the failed attempt, and names the term that gave NaN in it. */
  private faultyTerm(): IntegrationError | undefined {
    const { gates, loop, problem } = this.run.assembly;
    for (const gate of gates) gate.watch(true);
    try {
      loop.replayFailure();
      const culprit = gates.find((gate) => gate.faultTime !== undefined);
      if (culprit === undefined) return undefined;
      const fault = culprit.refusal ? 'threw RetryStep' : 'gave NaN or an overflow';
      const misread = problem.params !== undefined && culprit.slips.returnsWithThird;
      const hint = misread ? ' Its third argument is the output array: params is the fourth.' : '';
      const detail = `The term ${culprit.name} ${fault} at t = ${culprit.faultTime}.${hint}`;
      return this.failure('non-finite', detail, culprit.refusal);
    } finally {
      for (const gate of gates) gate.watch(false);
    }
  }
}
