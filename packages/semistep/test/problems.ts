import { listMethods } from 'gnomon-ode';

export const methods = listMethods().filter(({ family }) => family === 'semi-imex');

/** Ding's (2025) scalar test. */
export const scalar = {
  y0: [1],
  tspan: [0, 0.5],
  explicit: (t, y, ydot) => void (ydot[0] = y[0] * Math.cos(t)),
  matrix: (t, y, G) => G.set(0, 0, Math.cos(t) - y[0]),
};

/** y₀ relaxes to y₁ a million times faster than y₁ moves. */
export const relaxation = {
  y0: [1, 0],
  tspan: [0, 2],
  explicit: (t) => [0, Math.cos(t)],
  matrix(_t, y, G) {
    const rate = 1e6 * (1 + y[1] ** 2);
    G.set(0, 0, -rate);
    G.set(0, 1, rate);
    G.set(1, 1, -y[0]);
  },
};

/** y' = f + G y for a tridiagonal, nonlinear G, in both forms, with f set to give `exact`. */
export function rod(n, stiffness = 1) {
  const exact = (t) => Array.from({ length: n }, (_, i) => Math.sin(t + (2 * i) / n) + 0.5);
  const slope = (t, i) => Math.cos(t + (2 * i) / n);
  const eachEntry = (t, y, visit) => {
    for (let i = 0; i + 1 < n; i++) {
      const k = stiffness * (1 + 0.2 * Math.sin(t) + 0.5 * y[i] * y[i + 1]);
      visit(i, i, -k);
      visit(i, i + 1, k);
      visit(i + 1, i, k);
      visit(i + 1, i + 1, -k);
    }
  };
  const operator = (t, y, v, out) => {
    out.fill(0);
    eachEntry(t, y, (i, j, value) => (out[i] += value * v[j]));
  };
  const explicit = (t, _y, ydot) => {
    const y = exact(t);
    operator(t, y, y, ydot);
    for (let i = 0; i < n; i++) ydot[i] = slope(t, i) - ydot[i];
  };
  const matrix = (t, y, G) => eachEntry(t, y, (i, j, value) => G.add(i, j, value));
  const common = { y0: exact(0), tspan: [0, 1], explicit };
  return { exact, problem: { ...common, matrix }, matrixFree: { ...common, operator } };
}
