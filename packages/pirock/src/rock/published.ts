import type { Derivative, StepFailure, StepperContext } from '@gnomon-ode/core';
import type { ReactionSolver } from '../reaction-solver.js';
import { advectiveError, couplingError, type Coupling, type Finishing } from './finishing.js';

/** The diagonal of the L-stable SDIRK method of order 2. */
const GAMMA: number = 1 - Math.SQRT1_2;

/** In tolerances. */
const LARGEST_OFFSET: number = 10;
const OFFSET_WARNING: string =
  'The published form of pirock has left the reaction far from its equilibrium, so the error is ' +
  "well above the tolerance. Use stabilised: { variant: 'balanced' }, which is the default.";

/** The places of the operands: K or the result so far, the stage slopes, and one more vector. */
const BASE: number = 0;
const D1: number = 1;
const A1: number = 2;
const R1: number = 3;
const R2: number = 4;
const EXTRA: number = 5;

/**
 * The five finishing stages of Abdulle and Vilmart
 * (2013). Each term is evaluated at the times of its own method, which keeps order 2 when they
 * depend on t.
 */
export class PublishedFinishing<V> implements Finishing<V> {
  readonly couplingWeight: number = 1 / (2 - 4 * GAMMA);
  private readonly weights: Float64Array = new Float64Array(6);
  /** Those of a term that is absent have a weight of zero, and are not read. */
  private readonly operands: V[];
  /** A_1, A_4 and A_5, made when Heun's method is first needed. */
  private explicitSlopes: V[] | undefined = undefined;
  /** Holds each stage in turn. */
  private stage: V;

  /** @param diffusionChange Holds D_1, and at the end the damped D_3 − D_1. */
  constructor(
    private readonly context: StepperContext<V>,
    private readonly solver: ReactionSolver<V> | undefined,
    private readonly coupling: Readonly<Coupling<V>>,
    private readonly diffusionChange: V,
  ) {
    const { space } = context;
    const unset = diffusionChange;
    const [r1, r2] = this.solver ? [space.create(), space.create()] : [unset, unset];
    this.operands = [unset, diffusionChange, unset, r1, r2, unset];
    this.stage = unset;
  }

  run(
    t: number,
    h: number,
    y: V,
    start: V,
    yNew: V,
    scratch: V,
    startSlope?: V,
  ): StepFailure | undefined {
    this.stage = scratch;
    const { explicit, diffusion, time } = this.coupling;
    const { operands, context } = this;
    const beta = 1 - 2 * time;
    const slopes =
      explicit && (this.explicitSlopes ??= [0, 1, 2].map(() => context.space.create()));
    operands[BASE] = start;
    if (slopes) operands[A1] = slopes[0];

    let failure = this.solveFirstStage(t, h, start);
    if (failure) return failure;
    const first = this.solver ? this.stage : start;
    diffusion?.(t + time * h, first, operands[D1]);
    if (startSlope === undefined) explicit?.(t, first, operands[A1]);
    else context.space.copy(operands[A1], startSlope);
    failure = this.solveSecondStage(t, h, beta);
    if (failure) return failure;
    if (explicit && slopes) this.advect(explicit, t, h, beta, slopes);
    if (diffusion) this.couple(diffusion, t, h, start);

    operands[BASE] = diffusion ? yNew : y;
    this.mix(yNew, h, this.couplingWeight, 1 / 4, 1 / 2, 1 / 2, slopes ? 3 / 4 : 0);
    return undefined;
  }

  errorNorm(h: number, weights: V): number {
    const { space } = this.context;
    const { stage, operands, solver, coupling } = this;
    const slopes = coupling.explicit && this.explicitSlopes;
    const error = Math.max(
      slopes ? advectiveError(space, h, slopes, weights) : 0,
      coupling.diffusion
        ? couplingError(space, this.couplingWeight * h, this.diffusionChange, weights)
        : 0,
    );
    if (!solver) return error;
    space.linearSum(stage, h / 6, operands[R2], -h / 6, operands[R1]);
    solver.damp(stage, 1);
    return Math.max(error, space.norm(stage, weights));
  }

  /**
   * Warns if the accepted step has left a stiff reaction far from its equilibrium, which the
   * estimates do not see. To save work it looks only at steps 1, 2, 4, 8 and so on.
   */
  audit(t: number, h: number, yNew: V, offset: V): void {
    const { solver, stage, operands } = this;
    const { space, weights, progress, adaptive, warn } = this.context;
    if (!solver || !adaptive || !Number.isInteger(Math.log2(progress.steps))) return;
    solver.evaluate(t + h, yNew, offset);
    space.linearSum(stage, 1 / 2, operands[R1], 1 / 2, operands[R2]);
    space.linearSum(offset, GAMMA * h, offset, -GAMMA * h, stage);
    solver.damp(offset, 1);
    space.copy(stage, offset);
    solver.damp(stage, 1);
    space.linearSum(offset, 1, offset, -1, stage);
    if (space.norm(offset, weights) > LARGEST_OFFSET) warn?.('off-equilibrium', OFFSET_WARNING);
  }

  private solveFirstStage(t: number, h: number, start: V): StepFailure | undefined {
    const { solver, stage } = this;
    if (!solver) return undefined;
    // The Jacobian is part of the method, through `damp`: each attempt takes it at (t + γh, K).
    solver.reset();
    this.context.space.copy(stage, start);
    return solver.solve(t + GAMMA * h, GAMMA * h, start, stage, this.operands[R1]);
  }

  private solveSecondStage(t: number, h: number, beta: number): StepFailure | undefined {
    if (!this.solver) return undefined;
    const base = this.operands[R2];
    this.mix(base, h, beta, 1, 1 - 2 * GAMMA, 0, 0);
    return this.solver.solve(t + (1 - GAMMA) * h, GAMMA * h, base, this.stage, base);
  }

  /** The second and third stage of Heun's method. It leaves A_5 as the extra operand. */
  private advect(explicit: Derivative<V>, t: number, h: number, beta: number, slopes: V[]): void {
    const { stage, operands } = this;
    this.mix(stage, h, 0, 1 / 3, 0, 0, 0);
    explicit(t + h / 3, stage, slopes[1]);
    operands[EXTRA] = slopes[1];
    if (this.solver) {
      this.context.space.copy(stage, slopes[1]);
      this.solver.damp(stage, 1);
      operands[EXTRA] = stage;
    }
    this.mix(stage, h, (2 * beta) / 3, 0, 2 / 3 - GAMMA, (2 * GAMMA) / 3, 2 / 3);
    explicit(t + (2 * h) / 3, stage, slopes[2]);
    operands[EXTRA] = slopes[2];
  }

  /** How diffusion answers the other two terms. */
  private couple(diffusion: Derivative<V>, t: number, h: number, start: V): void {
    const { stage, diffusionChange, coupling } = this;
    this.mix(stage, h, 0, 1 - 2 * GAMMA, 1 - GAMMA, 0, 0);
    diffusion(t + coupling.time * h, stage, start);
    this.context.space.linearSum(diffusionChange, 1, start, -1, diffusionChange);
    this.solver?.damp(diffusionChange, coupling.dampings);
  }

  /** out = base + h (d D_1 + a A_1 + r1 R_1 + r2 R_2 + extra X), over the terms that are present. */
  private mix(
    out: V,
    h: number,
    d: number,
    a: number,
    r1: number,
    r2: number,
    extra: number,
  ): void {
    const { weights, coupling } = this;
    weights[BASE] = 1;
    weights[D1] = coupling.diffusion ? h * d : 0;
    weights[A1] = coupling.explicit ? h * a : 0;
    weights[R1] = this.solver ? h * r1 : 0;
    weights[R2] = this.solver ? h * r2 : 0;
    weights[EXTRA] = h * extra;
    this.context.space.combine(out, weights.length, weights, this.operands);
  }
}
