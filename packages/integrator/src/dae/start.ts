import { InputError, type Archive, type MassMatrix, type StepperContext } from '@gnomon-ode/core';
import { Consistency } from './consistency.js';
import type { DeclaredIndex } from './declared-index.js';
import type { MassProbe } from './mass-probe.js';
import { inconsistency, indexMessage, UNSOLVED_MESSAGE } from './messages.js';

/** A rounded or interpolated state may be this many tolerances off. It is corrected, not refused. */
const FORGIVEN: number = 30;
/** With fixed steps the tolerance says nothing of accuracy, so this share of y is forgiven too. */
const FORGIVEN_SHARE: number = 0.01;

/** Why a state is examined: the user gave it as `y0` or `y`, it has jumped, or steps from it fail. */
export type Occasion = 'y0' | 'y' | 'jump' | 'stuck';

/** Decides what becomes of the state that a DAE starts or restarts from. */
export class DaeStart<V> {
  readonly consistency: Consistency<V>;
  /** The last state that was examined could not be made consistent. */
  private unsolved: boolean = false;
  private readonly change: V;

  constructor(
    private readonly context: StepperContext<V>,
    mass: MassMatrix<V>,
    private readonly probe: MassProbe<V>,
    private readonly declared: DeclaredIndex<V> | undefined,
    private readonly onlyWarns: boolean,
  ) {
    this.consistency = new Consistency(context, mass, probe, declared);
    this.change = context.space.create();
  }

  /**
   * Writes the state to start from into `z`, and leaves its error weights in the context. If none
   * is found that is `y` itself: steps from it may still succeed, and `explain` says why if not.
   * @param ahead The time for which the present equations hold.
   */
  settle(t: number, y: V, z: V, span: number, occasion: Occasion, ahead: number): void {
    const { space, weights, tolerance, options } = this.context;
    const given = occasion === 'y0' || occasion === 'y';
    const undeclared = given && !this.declared ? this.undeclaredIndex(t, y, span) : undefined;
    if (undeclared !== undefined) this.context.warn?.('dae-index', undeclared);
    // Without daeIndex, nothing says which components of a higher index may be corrected.
    const solves = undeclared === undefined || options.initialize !== undefined;
    this.unsolved = solves && !this.solve(t, y, z, span, occasion !== 'stuck');
    if (this.unsolved || !solves) space.copy(z, y);
    else this.consistency.hidden?.satisfy(t, z, span, ahead);
    if (given && this.unsolved) this.refuseUnsolved(t, y, span, occasion);
    if (given && options.initialize === undefined) this.requireNear(t, y, z, span, occasion);
    space.errorWeights(weights, z, z, tolerance);
  }

  /** A step has been accepted, so its start is no longer to blame for anything. */
  passed(): void {
    this.unsolved = false;
  }

  /** What the algebraic equations have to do with a failure at (t, y), if anything. */
  explain(t: number, y: V, span: number): string | undefined {
    const { space, weights, tolerance } = this.context;
    const undeclared = this.undeclaredIndex(t, y, span);
    space.errorWeights(weights, y, y, tolerance);
    return undeclared ?? (this.unsolved ? UNSOLVED_MESSAGE : undefined);
  }

  persist(archive: Archive<V>): void {
    this.unsolved = archive.flag('unsolved', this.unsolved);
    this.consistency.persist(archive.section('consistency'));
  }

  /** @param wander If Newton's method fails from `y`, it may start again from other guesses. */
  private solve(t: number, y: V, z: V, span: number, wander: boolean): boolean {
    const { consistency } = this;
    if (consistency.solve(t, y, z, span)) return true;
    // A state that is nearly a solution, where the Jacobian is singular, is not traded for another.
    if (!wander || consistency.distance(t, y, span) <= FORGIVEN) return false;
    if (!consistency.linear.isExactlyConsistent()) return consistency.solveFromAfar(t, y, z, span);
    // This leaves usable factors, from a point nearby.
    consistency.index(t, y, span);
    this.context.space.copy(z, y);
    return true;
  }

  private refuseUnsolved(t: number, y: V, span: number, field: 'y0' | 'y'): void {
    const { initialize } = this.context.options;
    if (!initialize && (this.onlyWarns || !(this.consistency.distance(t, y, span) > FORGIVEN)))
      return;
    const reason = `the state at t = ${t} cannot be made consistent. ${this.explain(t, y, span)}`;
    throw new InputError(field, reason);
  }

  private undeclaredIndex(t: number, y: V, span: number): string | undefined {
    const index = this.consistency.index(t, y, span);
    const declared = this.declared?.highest ?? 1;
    return index > declared ? indexMessage(index, declared) : undefined;
  }

  /** Multipliers, the algebraic components above index 1, are always computed and never refused. */
  private requireNear(t: number, y: V, z: V, span: number, field: 'y0' | 'y'): void {
    const { context, change } = this;
    const { space, weights, adaptive, tolerance, options } = context;
    const algebraic = this.declared && this.probe.zeroColumns(t);
    const counted = (i: number): boolean => !algebraic?.[i] || options.daeIndex?.[i] === 1;
    space.errorWeights(weights, y, z, tolerance);
    space.linearSum(change, 1, z, -1, y);
    if (algebraic) {
      const values = new Float64Array(space.length);
      space.read(change, values);
      space.write(
        change,
        values.map((value, i) => (counted(i) ? value : 0)),
      );
    }
    const coarse = !adaptive && field === 'y' ? FORGIVEN_SHARE * space.norm(y, weights) : 0;
    if (space.norm(change, weights) <= Math.max(FORGIVEN, coarse)) return;
    const refusal = inconsistency(context, field, t, y, z, counted);
    if (this.onlyWarns) return context.warn?.('inconsistent-start', refusal.message);
    const undeclared = this.declared && this.undeclaredIndex(t, y, span);
    throw undeclared ? new InputError('daeIndex', `it is too low. ${undeclared}`) : refusal;
  }
}
