import { solve, type Problem } from 'gnomon-ode';
import { rounded } from '../timing.js';

/** u_t = ∇²u + u (1 − u) on a unit box with u = 0 outside, given by its right side alone. */
function fisher(side: number, dimensions: number): Problem {
  const size = side ** dimensions;
  const strides = Array.from({ length: dimensions }, (_, d) => side ** d);
  const scale = (side + 1) ** 2;
  const hump = (i: number): number => (4 * (i + 1) * (side - i)) / scale;
  return {
    y0: Float64Array.from({ length: size }, (_, k) =>
      strides.reduce((u, stride) => u * hump(Math.floor(k / stride) % side), 1),
    ),
    tspan: [0, 0.2],
    rhs: (_t, u, out) => {
      for (let k = 0; k < size; k++) out[k] = u[k] * (1 - u[k]) - 2 * dimensions * scale * u[k];
      for (const stride of strides) {
        for (let start = 0; start < size; start += side * stride) {
          for (let k = start + stride; k < start + side * stride; k++) {
            out[k] += scale * u[k - stride];
            out[k - stride] += scale * u[k];
          }
        }
      }
    },
  };
}

/** Large stiff problems, with no option but `saveAt`. */
export function measureNoHints(): object[] {
  return [
    [100_000, 1],
    [200, 2],
    [40, 3],
  ].map(([side, dimensions]) => {
    const problem = fisher(side, dimensions);
    const start = performance.now();
    const { stats } = solve(problem, { saveAt: 'end' });
    return {
      grid: Array(dimensions).fill(side).join(' x '),
      seconds: rounded((performance.now() - start) / 1000),
      steps: stats.steps,
      evaluations: stats.evaluations.rhs,
      linearIterations: stats.linearIterations,
    };
  });
}
