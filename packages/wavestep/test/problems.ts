import { listMethods } from 'gnomon-ode';

export const methodsOf = (family) => listMethods().filter((method) => method.family === family);

/** Every term is nonlinear, and two depend on time. */
export const forcedOscillator = {
  u0: [1],
  v0: [0],
  tspan: [0, 5],
  drift: (t, u, v, out) => void (out[0] = v[0] + 0.2 * Math.sin(u[0] + t)),
  force: (t, u, out) => void (out[0] = -u[0] - u[0] ** 3 + Math.cos(2 * t)),
  damping: (_t, u, v, out) => void (out[0] = -0.1 * v[0] * (1 + u[0] ** 2)),
};

/** A pendulum, driven so that u = sin t + t/2. */
export function drivenPendulum(from, to) {
  const exact = (t) => [Math.sin(t) + t / 2, Math.cos(t) + 1 / 2];
  const force = (t, u, out) => {
    out[0] = Math.sin(exact(t)[0]) - Math.sin(u[0]) - Math.sin(t);
  };
  const [u, v] = exact(from);
  return { exact, problem: { u0: [u], v0: [v], tspan: [from, to], force } };
}

export const harmonic = {
  u0: [1],
  v0: [0],
  tspan: [0, 1],
  force: (_t, u, out) => void (out[0] = -u[0]),
};
