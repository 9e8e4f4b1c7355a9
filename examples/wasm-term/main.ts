import { solve, type TermFunction } from 'gnomon-ode';
import { advection, compiledAdvection, exactWave, scriptedAdvection } from './problem.js';

const points: number = Number(process.argv[2] ?? 10_000);
const exact: Float64Array = exactWave(points);
const terms: Record<string, TermFunction> = {
  JavaScript: scriptedAdvection,
  WebAssembly: compiledAdvection(),
};

for (const [language, rhs] of Object.entries(terms)) {
  const start = performance.now();
  const { final, stats } = solve(advection(points, rhs), {
    method: 'rk4',
    fixedStep: 1 / points,
    vectors: 'simd',
    saveAt: 'end',
  });
  const time = (performance.now() - start).toFixed(1);
  const error = final.reduce((worst, value, i) => Math.max(worst, Math.abs(value - exact[i])), 0);
  console.log(`${language}: ${stats.steps} steps in ${time} ms, error ${error.toExponential(1)}`);
}
