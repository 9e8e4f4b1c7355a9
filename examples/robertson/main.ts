import { solve, type Problem } from 'gnomon-ode';
import { robertson, robertsonDae } from './problem.js';

const forms: Record<string, Problem> = { ODE: robertson(), DAE: robertsonDae() };

for (const [form, problem] of Object.entries(forms)) {
  for (const method of ['auto', 'rodas5p', 'radau-iia5', 'bdf']) {
    const { final, stats } = solve(problem, { method, rtol: 1e-6, atol: 1e-14, saveAt: 'end' });
    const work = `${stats.steps} steps, ${stats.evaluations.rhs} evaluations`;
    console.log(`${form} ${method.padEnd(10)} A(1e11) = ${final[0].toExponential(5)}, ${work}`);
    for (const { t, method } of stats.switches) {
      console.log(`    to ${method} at t = ${t.toPrecision(3)}`);
    }
  }
}
