import { DampedRule } from '@gnomon-ode/controllers/internal';
import type {
  Archive,
  Controller,
  Interpolant,
  StepFailure,
  Stepper,
  StepperContext,
} from '@gnomon-ode/core';
import { estimateFirstStep, MassProbe, DeclaredIndex } from '@gnomon-ode/integrator/internal';
import { CANDIDATES, chooseCandidate, type Candidate } from './costs.js';
import { chooseExplicit, type ExplicitChoice } from './explicit.js';
import { Referee } from './referee.js';

const MAX_RECORDED_SWITCHES: number = 1000;
/** After this many failures of one explicit step, the cause is looked for. */
const SUSPICIOUS_FAILURES: number = 4;

/** An explicit stepper and a stiff one, each made when first needed, which take turns. */
export class SwitchingStepper<V> implements Stepper<V> {
  readonly firstStep: Stepper<V>['firstStep'];
  readonly defaultController: Controller | undefined;
  private readonly choice: ExplicitChoice;
  /** The stepper of the last attempt. */
  private active: Stepper<V>;
  private readonly explicit: Stepper<V>;
  private stiff: Stepper<V> | undefined = undefined;
  private candidate: Candidate | undefined = undefined;
  private readonly referee: Referee<V>;
  /** The other stepper takes the next attempt. Until then, the last step can be looked into. */
  private switching: boolean = false;
  private begun: boolean = false;
  /** The mass matrix is singular, so there is no y' for an explicit method. */
  private algebraic: boolean = false;
  private failures: number = 0;
  private readonly damped: DampedRule;

  constructor(private readonly context: StepperContext<V>) {
    DeclaredIndex.of(context);
    const choice = (this.choice = chooseExplicit(context));
    this.active = this.explicit = context.createStepper(choice.method, { estimateError: true });
    this.defaultController = this.explicit.defaultController;
    this.referee = new Referee(context, choice);
    this.damped = new DampedRule(context, choice.order);
    let scratch: readonly [V, V] | undefined;
    this.firstStep =
      context.mass &&
      ((t, y, tEnd) => {
        if (!this.begun) this.begin(t);
        if (this.active.firstStep) return this.active.firstStep(t, y, tEnd);
        scratch ??= [context.space.create(), context.space.create()];
        return estimateFirstStep(context, this.errorOrder ?? 1, t, y, tEnd, scratch);
      });
  }

  get order(): number {
    return this.active.order;
  }

  get errorOrder(): number | undefined {
    return this.active.errorOrder;
  }

  get interpolant(): Interpolant<V> | undefined {
    return this.active.interpolant;
  }

  get multistep(): boolean {
    return this.active.multistep ?? false;
  }

  attempt(t: number, h: number, y: V, yNew: V): number | StepFailure {
    if (!this.begun) this.begin(t);
    if (this.switching) this.switchOver(t);
    if (this.active !== this.explicit) return this.attemptStiff(t, h, y, yNew);
    const error = this.explicit.attempt(t, h, y, yNew);
    if ((typeof error === 'number' && error <= 1) || !this.isHopeless(t, h, y, error)) return error;
    this.switchOver(t);
    return this.attemptStiff(t, h, y, yNew);
  }

  accept(t: number, h: number, y: V, yNew: V): void {
    const { active, referee } = this;
    active.accept?.(t, h, y, yNew);
    this.failures = 0;
    this.switching =
      active === this.explicit
        ? referee.callsForStiff(active, t + h, h, yNew)
        : !this.algebraic && referee.callsForExplicit(this.candidate as Candidate, t + h, h, yNew);
  }

  adoptState(t: number, y: V, tEnd: number, origin: 'y0' | 'y' | 'event'): void {
    if (this.context.mass === undefined) return;
    if (!this.begun) this.begin(t);
    this.active.adoptState?.(t, y, tEnd, origin);
  }

  explainFailure(t: number, y: V): string | undefined {
    return this.active.explainFailure?.(t, y);
  }

  restart(nearby: boolean): void {
    this.active.restart?.(nearby);
    this.failures = 0;
  }

  proposeRatio(h: number, error: number, accepted: boolean): number | undefined {
    if (this.active === this.explicit) {
      return accepted ? this.damped.afterAcceptance(error, this.referee.isHampered) : undefined;
    }
    if (!this.switching) return this.active.proposeRatio?.(h, error, accepted);
    return Math.min(1, (0.9 * this.referee.stableStep) / Math.abs(h));
  }

  persist(archive: Archive<V>): void {
    this.switching = archive.flag('switching', this.switching);
    this.begun = archive.flag('begun', this.begun);
    this.algebraic = archive.flag('algebraic', this.algebraic);
    this.failures = archive.number('failures', this.failures);
    this.damped.persist(archive);
    this.referee.persist(archive.section('referee'));
    this.explicit.persist?.(archive.section('explicit'));
    const method = archive.json('stiffMethod', this.candidate?.method ?? null);
    this.candidate = CANDIDATES.find((candidate) => candidate.method === method);
    if (this.candidate === undefined) return;
    const stiff = (this.stiff ??= this.context.createStepper(this.candidate.method));
    stiff.persist?.(archive.section('stiff'));
    this.active = archive.flag('isStiff', this.active === stiff) ? stiff : this.explicit;
  }

  private begin(t: number): void {
    const { context } = this;
    const { mass } = context;
    this.begun = true;
    this.algebraic =
      mass !== undefined &&
      (context.options.daeIndex !== undefined || new MassProbe(context.space, mass).isSingular(t));
    if (this.algebraic) this.switchOver(t);
  }

  private attemptStiff(t: number, h: number, y: V, yNew: V): number | StepFailure {
    const { referee, active } = this;
    const candidate = this.candidate as Candidate;
    const before = referee.meter(candidate);
    const error = active.attempt(t, h, y, yNew);
    referee.charge(candidate, before);
    return error;
  }

  /** After a failed explicit attempt: whether no explicit step that the loop allows would do. */
  private isHopeless(t: number, h: number, y: V, error: number | StepFailure): boolean {
    const { referee } = this;
    const { options, adaptive, space, weights } = this.context;
    // A fixed step whose error is far beyond both the state and the tolerance has gone unstable.
    if (!adaptive)
      return !(typeof error === 'number' && error < Math.max(space.norm(y, weights), 1e6));
    const shortest = Math.max(options.minStep ?? 0, 40 * Number.EPSILON * Math.abs(t));
    if (Math.abs(h) <= 1.01 * shortest) return referee.isOutOfReach(t, h, y, 0.9);
    if (++this.failures !== SUSPICIOUS_FAILURES) return false;
    return referee.isOutOfReach(t, h, y, 10) && referee.isWorthEntering(t, referee.stableStep);
  }

  private switchOver(t: number): void {
    const { context, referee } = this;
    let { method } = this.choice;
    if (this.active === this.explicit) {
      method = (this.candidate ??= chooseCandidate(context)).method;
      this.active = this.stiff ??= context.createStepper(method);
    } else {
      this.active = this.explicit;
    }
    this.switching = false;
    this.active.restart?.(false);
    context.controller.reset();
    this.defaultController?.reset();
    referee.switched();
    const { switches } = context.work;
    if (switches.length < MAX_RECORDED_SWITCHES) switches.push({ t, method });
  }
}
