import { solve } from 'gnomon-ode';
import { classicError, classicProblems, type ClassicProblem } from './problem.js';

const RTOL: number = 1e-6;

function report(classic: ClassicProblem, method: string): string {
  const options = { method, rtol: RTOL, atol: RTOL * classic.scale, saveAt: 'end' } as const;
  const { final, stats } = solve(classic.problem, options);
  const error = classicError(classic, final).toExponential(1);
  return `  ${method.padEnd(10)} error ${error}, ${stats.steps} steps, ${stats.evaluations.rhs} evaluations`;
}

for (const classic of classicProblems()) {
  console.log(`${classic.name} (${classic.source})`);
  for (const method of ['auto', 'rodas5p', 'radau-iia5', 'bdf']) {
    console.log(report(classic, method));
  }
}
