// npm start, or: npm run example -- examples/brusselator-1d/main.ts [picture.svg]
import { writeFileSync } from 'node:fs';
import { solve, type Solution } from 'gnomon-ode';
import { picture } from './picture.js';
import { brusselator1d } from './problem.js';
import { POINTS, REFERENCE } from './reference.js';

const started: number = performance.now();
const solution: Solution = solve(brusselator1d(POINTS), {
  method: 'ark437l2sa',
  linearSolver: 'band',
  vectors: 'simd',
  rtol: 1e-6,
  atol: 1e-10,
  saveAt: Array.from({ length: 101 }, (_, k) => k / 10),
});
const seconds: number = (performance.now() - started) / 1000;

const { final, stats }: Solution = solution;
const stride: number = (3 * (POINTS - 1)) / 10;
const error: number = Math.max(
  ...REFERENCE.flatMap((point, k) =>
    point.map((x, i) => Math.abs(final[(k + 1) * stride + i] - x)),
  ),
);

console.log(`1D Brusselator, ${final.length} unknowns: ImEx ark437l2sa, band LU, SIMD vectors
  steps                 ${stats.steps} accepted, ${stats.rejectedSteps} rejected
  evaluations           ${stats.evaluations.explicit} explicit, ${stats.evaluations.implicit} implicit
  Jacobians             ${stats.jacobians}
  factorisations        ${stats.factorizations}
  linear solves         ${stats.nonlinearIterations}
  time                  ${seconds.toFixed(2)} s
  error against CVODE   ${error.toExponential(2)} (largest of ${REFERENCE.flat().length} values at t = 10)`);
const file: string = process.argv[2] ?? 'out/brusselator.svg';
writeFileSync(file, picture(solution));
console.log(`  plot                  ${file}`);
if (!(error < 1e-4)) process.exitCode = 1;
