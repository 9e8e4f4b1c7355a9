import type { Problem } from 'gnomon-ode';

/** Nagumo's front, which solves u_t = u_xx + u² (1 − u). */
export function front(t: number, x: number): number {
  return 1 / (1 + Math.exp((x - t / Math.SQRT2) / Math.SQRT2));
}

/** The inner points of an even grid on [−10, 10]. */
export function grid(points: number): number[] {
  return Array.from({ length: points }, (_, i) => -10 + (20 * (i + 1)) / (points + 1));
}

/** The equation by central differences. It is stiff, with a symmetric tridiagonal Jacobian. */
export function nagumo(points: number): Problem {
  const scale = ((points + 1) / 20) ** 2;
  return {
    tspan: [0, 2],
    y0: grid(points).map((x) => front(0, x)),
    sparsity: { band: [1, 1] },
    implicit(t, u, out) {
      for (let i = 0; i < points; i++) {
        const left = i > 0 ? u[i - 1] : front(t, -10);
        const right = i < points - 1 ? u[i + 1] : front(t, 10);
        out[i] = scale * (left - 2 * u[i] + right) + u[i] * u[i] * (1 - u[i]);
      }
    },
  };
}

/** The largest distance of a final state from the front. The grid alone gives 1e-4 at 100 points. */
export function frontError(final: Float64Array): number {
  return Math.max(...grid(final.length).map((x, i) => Math.abs(final[i] - front(2, x))));
}
