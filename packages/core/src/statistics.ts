/** The steps of one time loop. */
export interface StepCounts {
  /** Accepted steps. */
  steps: number;
  /** Attempts that were thrown away, for any reason. */
  rejectedSteps: number;
}

/** The counters that steppers and solvers add to. Inner integrators share the outer one's. */
export interface WorkCounts {
  jacobians: number;
  /** Factorisations, and set-ups of a preconditioner. */
  factorizations: number;
  nonlinearIterations: number;
  linearIterations: number;
  /** The most stages in any one step. */
  maxStages: number;
  /** Each change of method made by `auto`, up to the first thousand. */
  switches: { t: number; method: string }[];
}

/** What a run cost. */
export interface Statistics extends StepCounts, WorkCounts {
  /** Calls by term name, whatever they were for. */
  evaluations: Record<string, number>;
  /** The steps of inner integrators, by the name of the term that they integrate. */
  inner: Record<string, StepCounts>;
}

/** Counters at zero. */
export function createWorkCounts(): WorkCounts {
  return {
    jacobians: 0,
    factorizations: 0,
    nonlinearIterations: 0,
    linearIterations: 0,
    maxStages: 0,
    switches: [],
  };
}
