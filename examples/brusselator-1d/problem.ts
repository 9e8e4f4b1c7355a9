import type { Matrix, Problem } from 'gnomon-ode';

/** The constants of the stiff Brusselator, as in the examples of ARKODE (Reynolds and others, 2023). */
const A: number = 0.6;
const B: number = 2;
const EPSILON: number = 1e-5;
const DIFFUSIVITY: number = 0.025;

/**
 * Three species u, v, w that diffuse and react on [0, 1], interleaved point by point, with fixed
 * values at both ends. Diffusion and the quick relaxation of w are stiff, and linear.
 */
export function brusselator1d(points: number): Problem {
  const n = 3 * points;
  const k = DIFFUSIVITY * (points - 1) ** 2;
  const y0 = Float64Array.from(
    { length: n },
    (_, i) => [A, B / A, B][i % 3] + 0.1 * Math.sin((Math.PI * Math.floor(i / 3)) / (points - 1)),
  );

  const holdEnds = (ydot: Float64Array): void => {
    for (let i = 0; i < 3; i++) ydot[i] = ydot[n - 3 + i] = 0;
  };

  const explicit = (_t: number, y: Float64Array, ydot: Float64Array): void => {
    holdEnds(ydot);
    for (let i = 3; i < n - 3; i += 3) {
      const u = y[i];
      const wu = y[i + 2] * u;
      const vuu = y[i + 1] * u * u;
      ydot[i] = A - u - wu + vuu;
      ydot[i + 1] = wu - vuu;
      ydot[i + 2] = -wu;
    }
  };

  const implicit = (_t: number, y: Float64Array, ydot: Float64Array): void => {
    holdEnds(ydot);
    for (let i = 3; i < n - 3; i++) ydot[i] = k * (y[i - 3] - y[i] + (y[i + 3] - y[i]));
    for (let i = 5; i < n - 3; i += 3) ydot[i] += (B - y[i]) / EPSILON;
  };

  const jacobian = (_t: number, _y: Float64Array, J: Matrix): void => {
    for (let i = 3; i < n - 3; i++) {
      J.set(i, i - 3, k);
      J.set(i, i, i % 3 === 2 ? -2 * k - 1 / EPSILON : -2 * k);
      J.set(i, i + 3, k);
    }
  };

  return {
    y0,
    tspan: [0, 10],
    explicit,
    implicit,
    jacobian: { implicit: jacobian },
    linear: { implicit: true },
    sparsity: { band: [3, 3] },
  };
}
