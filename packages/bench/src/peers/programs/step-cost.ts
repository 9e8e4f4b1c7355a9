// Prints the time of a step and the memory that one path takes at one size.
import { createIntegrator, type Options, type Problem, type TermFunction } from 'gnomon-ode';

const STEPS: number = 12;
const COUPLING: number = 200;

// A longer chain at the same spacing is no stiffer, so every size does the same work an unknown.
const diffusion: TermFunction = (_t, y, out) => {
  const last = y.length - 1;
  for (let i = 1; i < last; i++) out[i] = COUPLING * (y[i - 1] - 2 * y[i] + y[i + 1]);
  out[0] = out[last] = 0;
};
const reaction: TermFunction = (_t, y, out) => {
  for (let i = 0; i < y.length; i++) out[i] = y[i] * (1 - y[i]);
};

const imex: Partial<Problem> = { implicit: diffusion, explicit: reaction };
const paths: Record<string, readonly [Partial<Problem>, Options]> = {
  explicit: [imex, { method: 'tsitouras5', fixedStep: 0.002 }],
  band: [{ ...imex, sparsity: { band: [1, 1] } }, { linearSolver: 'band' }],
  Krylov: [imex, { linearSolver: 'gmres' }],
  multirate: [{ explicit: reaction, fast: diffusion }, { fast: { method: 'tsitouras5' } }],
  PIROCK: [{ diffusion, reaction, cellSize: 1 }, {}],
};

const [terms, options] = paths[process.argv[2]];
const y0: Float64Array = new Float64Array(Number(process.argv[3]));
const before: number = process.memoryUsage().rss;
for (let i = 0; i < y0.length; i++) y0[i] = 0.5 + 0.4 * Math.sin(i / 5);
const integrator = createIntegrator(
  { ...terms, y0, tspan: [0, 1] },
  { fixedStep: 0.01, ...options },
);
const times: number[] = Array.from({ length: STEPS }, () => {
  const start = performance.now();
  integrator.step();
  return performance.now() - start;
});
const ms: number = times.sort((a, b) => a - b)[STEPS >> 1];
console.log(
  JSON.stringify({ ms, MiB: (1024 * process.resourceUsage().maxRSS - before) / 2 ** 20 }),
);
