import { solve, type Problem } from 'gnomon-ode';
import { multigridInTime, type Communicator, type TimeMultigridOptions } from 'gnomon-ode/parallel';

export interface HeatRun extends Omit<TimeMultigridOptions, 'fine'> {
  readonly steps: number;
  /** Default `backward-euler`. */
  readonly method?: string;
  /** Default 31. */
  readonly points?: number;
}

export interface HeatResult {
  /** The largest change in each iteration, over the tolerance. */
  readonly changes: number[];
  /** The largest difference from the sequential run, at ten times. */
  readonly difference: number;
  /** The steps of all levels on the busiest rank, over those of the sequential run. */
  readonly work: number;
}

/** u_t = u_xx + a moving source on (0, π), with cold ends and a step as its first profile. */
export function heat(points: number): Problem {
  const dx = Math.PI / (points + 1);
  return {
    y0: Array.from({ length: points }, (_, i) => (3 * i < points ? 1 : 0)),
    tspan: [0, 2 * Math.PI],
    rhs(t, u, udot) {
      const centre = 1.5 + Math.sin(t);
      for (let i = 0; i < points; i++) {
        const [left, right] = [i > 0 ? u[i - 1] : 0, i + 1 < points ? u[i + 1] : 0];
        udot[i] = (left - 2 * u[i] + right) / dx ** 2 + 1 / (1 + 4 * ((i + 1) * dx - centre) ** 2);
      }
    },
    sparsity: { band: [1, 1] },
  };
}

/** Solves the heat problem in parallel across time, and once more in sequence to compare. */
export default function runHeat(comm: Communicator, run: HeatRun): HeatResult {
  const { steps, method = 'backward-euler', points = 31, ...settings } = run;
  const problem = heat(points);
  const end = problem.tspan[1];
  const fine = { method, fixedStep: end / steps };
  const saveAt = Array.from({ length: 10 }, (_, k) => (end * (k + 1)) / 10);
  const common = { rtol: 1e-8, atol: 1e-8, saveAt };
  const changes: number[] = [];
  const onIteration = (_iteration: number, change: number): number => changes.push(change);

  const parallel = solve(problem, {
    ...common,
    method: multigridInTime(comm, { fine, ...settings, onIteration }),
  });
  const sequential = solve(problem, { ...common, ...fine });
  const gaps = parallel.y.flatMap((u, k) => [...u].map((x, i) => Math.abs(x - sequential.y[k][i])));
  const taken = Object.values(parallel.stats.inner).reduce((sum, inner) => sum + inner.steps, 0);
  return { changes, difference: Math.max(...gaps), work: comm.maximum(taken) / steps };
}
