import type { Matrix, Problem } from 'gnomon-ode';

/** `constant` is the case of Chinomona and Reynolds (2021); `varying` follows Fish, Reynolds and Roberts (2024). */
export type BrusselatorCase = 'constant' | 'varying';

interface Parameters {
  readonly points: number;
  readonly a: number;
  readonly b: number;
  readonly epsilon: number;
  readonly start: readonly number[];
  diffusivity(t: number): number;
  velocity(t: number): number;
  reactivity(t: number): number;
}

const CASES: Readonly<Record<BrusselatorCase, Parameters>> = {
  constant: {
    points: 201,
    a: 0.6,
    b: 2,
    epsilon: 0.01,
    start: [0.6, 2 / 0.6, 2],
    diffusivity: () => 0.01,
    velocity: () => 0.001,
    reactivity: () => 1,
  },
  varying: {
    points: 101,
    a: 1,
    b: 3.5,
    epsilon: 0.001,
    start: [1.2, 3.1, 3],
    diffusivity: (t) => 6e-5 + 5e-5 * Math.cos(Math.PI * t),
    velocity: (t) => 6e-5 + 5e-5 * Math.cos(Math.PI * t),
    reactivity: (t) => 0.6 + 0.5 * Math.cos(4 * Math.PI * t),
  },
};

/** The values at both ends of the line stay as they are. */
function holdEnds(out: Float64Array): void {
  for (let k = 0; k < 3; k++) out[k] = out[out.length - 1 - k] = 0;
}

function advect(y: Float64Array, out: Float64Array, rate: number): void {
  holdEnds(out);
  for (let i = 3; i < y.length - 3; i++) out[i] = rate * (y[i + 3] - y[i - 3]);
}

function diffuse(y: Float64Array, out: Float64Array, rate: number): void {
  holdEnds(out);
  for (let i = 3; i < y.length - 3; i++) out[i] = rate * (y[i - 3] - 2 * y[i] + y[i + 3]);
}

function diffusionJacobian(J: Matrix, rate: number): void {
  for (let i = 3; i < J.size - 3; i++) {
    J.set(i, i - 3, rate);
    J.set(i, i, -2 * rate);
    J.set(i, i + 3, rate);
  }
}

function react(
  y: Float64Array,
  out: Float64Array,
  rate: number,
  { a, b, epsilon }: Parameters,
): void {
  const stiffness = 1 / epsilon;
  holdEnds(out);
  for (let i = 3; i < y.length - 3; i += 3) {
    const u = y[i];
    const w = y[i + 2];
    const exchange = w * u - u * u * y[i + 1];
    out[i] = rate * (a - u - exchange);
    out[i + 1] = rate * exchange;
    out[i + 2] = rate * ((b - w) * stiffness - w * u);
  }
}

/**
 * The stiff Brusselator on [0, 1], split three ways: advection is slow and explicit, diffusion is
 * slow and implicit, and the reactions are fast. The state holds (u, v, w) at each point in turn.
 */
export function brusselatorMultirate(
  which: BrusselatorCase = 'constant',
  points: number = CASES[which].points,
): Problem {
  const parameters = CASES[which];
  const { start, diffusivity, velocity, reactivity } = parameters;
  const dx = 1 / (points - 1);
  return {
    y0: Float64Array.from(
      { length: 3 * points },
      (_, i) => start[i % 3] + 0.1 * Math.sin(Math.PI * Math.floor(i / 3) * dx),
    ),
    tspan: [0, 3],
    explicit: (t, y, out) => advect(y, out, velocity(t) / (2 * dx)),
    implicit: (t, y, out) => diffuse(y, out, diffusivity(t) / dx ** 2),
    fast: (t, y, out) => react(y, out, reactivity(t), parameters),
    jacobian: { implicit: (t, _y, J) => diffusionJacobian(J, diffusivity(t) / dx ** 2) },
    sparsity: { explicit: { band: [3, 3] }, implicit: { band: [3, 3] }, fast: { block: 3 } },
    linear: { implicit: which === 'constant' || 'time-dependent' },
  };
}
