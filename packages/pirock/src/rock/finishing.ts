import type {
  Archive,
  Derivative,
  NonlinearSolver,
  StepFailure,
  StepperContext,
  Term,
} from '@gnomon-ode/core';

/** The diagonal of the L-stable SDIRK method of order 2. */
const GAMMA: number = 1 - Math.SQRT1_2;
/** The weight of h (D_3 − D_1) in the result. */
export const COUPLING_WEIGHT: number = 1 / (2 - 4 * GAMMA);
/**
 * The share of that term which counts as error, about half the share of h² y'' / 2 that ROCK2's
 * estimate takes. The method's own three estimates each see one term, and miss what one does to another.
 */
const COUPLING_ERROR: number = 0.15;
/** Stage errors reach the result divided by γ, and no later stage damps them. */
const NEWTON_SLACK: number = 0.2;
/** Iterations are cheap beside the diffusion stages that a failure throws away. */
const NEWTON_ITERATIONS: number = 20;

/** How the terms enter one step. The stepper keeps one such record, and rewrites it. */
export interface Coupling<V> {
  /** What Heun's method takes. */
  explicit: Derivative<V> | undefined;
  /** What ROCK2 has taken, if it ran. */
  diffusion: Derivative<V> | undefined;
  /** The time of the stage K, as a share of the step. */
  time: number;
  /** How often the coupling with diffusion is damped. */
  dampings: number;
}

/** The places of the operands: K or the result so far, the stage slopes, and one more vector. */
const BASE: number = 0;
const D1: number = 1;
const A1: number = 2;
const R1: number = 3;
const R2: number = 4;
const EXTRA: number = 5;

/**
 * The five stages by which PIROCK adds advection and reaction to a ROCK2 step (Abdulle and Vilmart
 * 2013). Each term is evaluated at the times of its own method, which keeps order 2 when they
 * depend on t.
 */
export class FinishingStages<V> {
  private readonly solver: NonlinearSolver<V> | undefined;
  private readonly weights: Float64Array = new Float64Array(6);
  /** Those of a term that is absent have a weight of zero, and are not read. */
  private readonly operands: V[];
  /** A_1, A_4 and A_5, made when Heun's method is first needed. */
  private explicitSlopes: V[] | undefined = undefined;
  /** Holds each stage in turn. */
  private stage: V;
  private readonly secondDifference: Float64Array = Float64Array.of(1, -2, 1);

  /** @param diffusionChange Holds D_1, and at the end the damped D_3 − D_1. */
  constructor(
    private readonly context: StepperContext<V>,
    reaction: readonly Term<V>[],
    private readonly coupling: Readonly<Coupling<V>>,
    private readonly diffusionChange: V,
  ) {
    const { space } = context;
    const patience = context.adaptive ? { maxIterations: NEWTON_ITERATIONS } : undefined;
    this.solver =
      reaction.length > 0 ? context.createNonlinearSolver(reaction, patience) : undefined;
    const unset = diffusionChange;
    const [r1, r2] = this.solver ? [space.create(), space.create()] : [unset, unset];
    this.operands = [unset, diffusionChange, unset, r1, r2, unset];
    this.stage = unset;
  }

  /**
   * Writes `partial` plus the share of these stages into `yNew`.
   * With diffusion, `start` (the stage K) is overwritten.
   */
  run(t: number, h: number, start: V, partial: V, yNew: V, scratch: V): StepFailure | undefined {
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
    explicit?.(t, first, operands[A1]);
    failure = this.solveSecondStage(t, h, beta);
    if (failure) return failure;
    if (explicit && slopes) this.advect(explicit, t, h, beta, slopes);
    if (diffusion) this.couple(diffusion, t, h, start);

    operands[BASE] = partial;
    this.mix(yNew, h, COUPLING_WEIGHT, 1 / 4, 1 / 2, 1 / 2, slopes ? 3 / 4 : 0);
    return undefined;
  }

  /** The largest of the estimates for advection, reaction and their coupling with diffusion. */
  errorNorm(h: number, weights: V): number {
    const { space } = this.context;
    const slopes = this.coupling.explicit && this.explicitSlopes;
    const { stage, operands } = this;
    let error = 0;
    if (slopes) {
      // It is O(h³), and the power makes it scale like the other two estimates.
      const norm = space.combinationNorm(3, this.secondDifference, slopes, weights);
      error = (0.15 * Math.abs(h) * norm) ** (2 / 3);
    }
    if (this.coupling.diffusion) {
      const change = Math.abs(h) * space.norm(this.diffusionChange, weights);
      error = Math.max(error, COUPLING_ERROR * COUPLING_WEIGHT * change);
    }
    if (!this.solver) return error;
    space.linearSum(stage, h / 6, operands[R2], -h / 6, operands[R1]);
    this.damp(stage, 1);
    return Math.max(error, space.norm(stage, weights));
  }

  /** Applies (I − γh ∂F_R/∂y)⁻¹ of the last attempt, which stops a stiff reaction amplifying `v`. */
  damp(v: V, times: number): void {
    for (let i = 0; i < times; i++) this.solver?.damp?.(v);
  }

  persist(archive: Archive<V>): void {
    this.solver?.persist?.(archive);
  }

  private solveFirstStage(t: number, h: number, start: V): StepFailure | undefined {
    const { solver, stage } = this;
    if (!solver) return undefined;
    // The Jacobian is part of the method, through `damp`: each attempt takes it at (t + γh, K).
    solver.reset?.();
    this.context.space.copy(stage, start);
    return this.solveStage(solver, t + GAMMA * h, h, start, this.operands[R1]);
  }

  private solveSecondStage(t: number, h: number, beta: number): StepFailure | undefined {
    if (!this.solver) return undefined;
    const base = this.operands[R2];
    this.mix(base, h, beta, 1, 1 - 2 * GAMMA, 0, 0);
    return this.solveStage(this.solver, t + (1 - GAMMA) * h, h, base, base);
  }

  private solveStage(
    solver: NonlinearSolver<V>,
    time: number,
    h: number,
    base: V,
    slope: V,
  ): StepFailure | undefined {
    const { space } = this.context;
    const failure = solver.solve(time, GAMMA * h, base, this.stage, NEWTON_SLACK);
    if (failure) return failure;
    space.linearSum(slope, 1, this.stage, -1, base);
    space.linearSum(slope, 1 / (GAMMA * h), slope, 0, slope);
    return undefined;
  }

  /** The second and third stage of Heun's method. It leaves A_5 as the extra operand. */
  private advect(explicit: Derivative<V>, t: number, h: number, beta: number, slopes: V[]): void {
    const { stage, operands } = this;
    this.mix(stage, h, 0, 1 / 3, 0, 0, 0);
    explicit(t + h / 3, stage, slopes[1]);
    operands[EXTRA] = slopes[1];
    if (this.solver) {
      this.context.space.copy(stage, slopes[1]);
      this.damp(stage, 1);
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
    this.damp(diffusionChange, coupling.dampings);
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
