import type { Problem } from 'gnomon-ode';

/**
 * The linear test of Cordero-Carrión and Cerdá-Durán: frequency 1, the decay rate σ ≤ 0, and the
 * phase φ between u and v. At φ = π/2 it is separable, which suits the PIRK methods best.
 */
export function dampedOscillator(
  sigma: number,
  phi: number,
): { problem: Problem; exact(t: number): number[] } {
  const [sine, cotangent] = [Math.sin(phi), Math.cos(phi) / Math.sin(phi)];
  const exact = (t: number): number[] =>
    [-Math.cos(t + phi), Math.cos(t)].map((value) => value * Math.exp(sigma * t));
  const [u0, v0] = exact(0);
  const problem: Problem = {
    u0: [u0],
    v0: [v0],
    tspan: [0, 10],
    drift(_t, u, v, out) {
      out[0] = (sigma + cotangent) * u[0] + v[0] / sine;
    },
    force(_t, u, out) {
      out[0] = -u[0] / sine;
    },
    damping(_t, _u, v, out) {
      out[0] = (sigma - cotangent) * v[0];
    },
  };
  return { problem, exact };
}
