import { listMethods, stepDoubling, symmetricComposition } from 'gnomon-ode';
import { multirateControllers } from 'gnomon-ode/controllers';
import { nestedKpr } from '../../examples/nested-kpr/problem.js';
import { robertsonDae } from '../../examples/robertson/problem.js';

const CELLS = 6;

const diffusion = (_t, y, out) => {
  for (let i = 0; i < y.length; i++) out[i] = 9 * ((y[i - 2] ?? 1) - 2 * y[i] + (y[i + 2] ?? 1));
};
const reaction = (t, y, out) => {
  for (let i = 0; i < y.length; i += 2) {
    const rate = 3 * y[i] * y[i] * y[i + 1];
    out[i] = rate - 4 * y[i];
    out[i + 1] = 3 * (1 + 0.3 * Math.sin(9 * t)) * y[i] - rate;
  }
};
const advection = (t, y, out) => {
  for (let i = 0; i < y.length; i++) out[i] = 0.4 * Math.cos(t) * ((y[i - 2] ?? 1) - y[i]);
};
const sum =
  (...terms) =>
  (t, y, out) => {
    const part = new Float64Array(y.length);
    out.fill(0);
    for (const term of terms) {
      term(t, y, part);
      part.forEach((value, i) => (out[i] += value));
    }
  };

const start = {
  y0: Array.from({ length: 2 * CELLS }, (_, i) => 1 + 0.5 * Math.sin(i)),
  tspan: [0, 1],
};
const whole = { ...start, rhs: sum(diffusion, reaction, advection) };
const imex = { ...start, explicit: advection, implicit: sum(diffusion, reaction) };
const multirate = { ...start, explicit: advection, implicit: diffusion, fast: reaction };
const wave = {
  u0: [1, 0.2],
  v0: [0, 1],
  tspan: [0, 1],
  force: (t, u, out) => out.set([-30 * Math.sin(u[0]) + u[1], -20 * u[1] + u[0] * Math.cos(t)]),
};

/** One nonlinear, non-autonomous system, in the form that each family is made for. */
function problemFor(family: string) {
  if (family === 'ark') return imex;
  if (family === 'pirk' || family === 'symplectic') return wave;
  if (family === 'splitting') return { ...start, parts: [sum(diffusion, advection), reaction] };
  if (/mis|mri|merk/.test(family)) return multirate;
  if (family !== 'semi-imex') return whole;
  const matrix = (_t, y, G) => y.forEach((value, i) => G.set(i, i, -1 - value * value));
  return { ...start, explicit: sum(reaction, advection), matrix };
}

/** Events that look, and that change the state, and a stop. */
const interruptions = {
  stopAt: [0.55],
  events: [
    { when: (t, y) => y[0] - Math.cos(3 * t) * 0.9 },
    { when: (t) => t - 0.8, apply: (_t, y) => void (y[1] += 0.1) },
  ],
};

const variants = {
  'pirock with three terms': [{ ...start, diffusion, advection, reaction, cellSize: 2 }, {}],
  'step doubling': [problemFor('splitting'), {}],
  composition: [whole, { method: stepDoubling(symmetricComposition('implicit-midpoint')) }],
  backwards: [{ ...wave, tspan: [1, 0] }, {}],
  simd: [imex, { vectors: 'simd' }],
  'fixed point': [whole, { method: 'kvaerno3', nonlinearSolver: 'fixed-point' }],
  'fixed-step bdf': [whole, { method: 'bdf', fixedStep: 0.02 }],
  constraints: [whole, { constraints: '>0', atol: start.y0.map(() => 1e-7) }],
  relaxation: [
    { y0: [1, 0], tspan: [0, 3], rhs: (t, y, out) => out.set([(1 + t) * y[1], -(1 + t) * y[0]]) },
    { method: 'tsitouras5', invariant: (y) => y[0] ** 2 + y[1] ** 2, events: undefined },
  ],
  'a mass matrix': [
    { ...imex, mass: (t, M) => start.y0.forEach((_, i) => M.set(i, i, 2 + Math.sin(t + i))) },
    {},
  ],
  'a DAE': [robertsonDae(), { method: 'radau-iia5', events: undefined }],
  'switching there and back': [
    {
      y0: [2, 0],
      tspan: [0, 200],
      rhs: (t, y, out) => out.set([y[1], (t < 150 ? 100 : 1) * (1 - y[0] ** 2) * y[1] - y[0]]),
    },
    { stopAt: [150] },
  ],
  'three levels': [nestedKpr(5, 1), { rtol: 1e-3 }],
  'an implicit fast method': [multirate, { fast: { method: 'bdf' } }],
};
for (const controller of ['pid', 'gustafsson-imex', 'h312'])
  variants[controller] = [imex, { controller }];
for (const controller of Object.keys(multirateControllers)) {
  variants[controller] = [multirate, { controller }];
}
for (const method of ['bdf', 'radau-iia5', 'rodas5p', 'kvaerno4']) {
  for (const linearSolver of ['band', 'sparse', 'gmres', 'bicgstab']) {
    variants[`${method} on ${linearSolver}`] = [
      { ...whole, sparsity: linearSolver === 'sparse' ? 'detect' : { band: [2, 2] } },
      { method, linearSolver, preconditioner: linearSolver === 'gmres' ? 'ilu0' : undefined },
    ];
  }
}

/** Every method, and every part that keeps a history. */
export const cases = [
  ...listMethods().map(({ name, family, embeddedOrder }) => [
    name,
    [problemFor(family), { method: name, fixedStep: embeddedOrder === null ? 0.025 : undefined }],
  ]),
  ...Object.entries(variants),
].map(([name, [problem, options]]) => ({
  name,
  problem,
  options: { rtol: 1e-4, atol: 1e-6, ...interruptions, ...options },
}));

export function caseNamed(wanted: string) {
  return cases.find(({ name }) => name === wanted);
}

export function bits(values: ArrayLike<number>): string {
  return Buffer.from(Float64Array.from(values).buffer).toString('hex');
}

/** Runs to the end, and returns all that could tell two runs apart. */
export function ending(integrator) {
  while (integrator.step());
  const { t, y, stats, events } = integrator;
  return {
    end: bits([t, ...y]),
    stats,
    events: events.map((event) => bits([event.index, event.t, ...event.y])),
  };
}
