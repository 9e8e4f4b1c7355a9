import { createIntegrator, InputError, type Integrator } from '@gnomon-ode/gnomon';
import { lastTime, namesOf, rowSampler, type ProblemModule } from '@gnomon-ode/study/internal';
import Papa from 'papaparse';
import { runnableMethod } from './solve-run.js';

/** This many numbers take about 400 MB as text. */
const MOST_VALUES: number = 2e7;

/** Solves again for the file, because the plots keep only some of the components and times. */
export function solveToCsv({ problem, options }: ProblemModule): Blob {
  const lines = [`${Papa.unparse([['t', ...namesOf(problem)]], { escapeFormulae: true })}\n`];
  const addRow = (t: number, y: Float64Array): void => {
    if (lines.length * (y.length + 1) > MOST_VALUES) {
      const advice = 'Set saveEvery or saveAt in the options to get fewer rows.';
      throw new InputError('CSV', `the file would hold over 20 million numbers. ${advice}`);
    }
    lines.push(`${t},${y.join(',')}\n`);
  };
  const { sampler, saveAt } = rowSampler(problem.tspan, options, addRow);
  const integrator: Integrator = createIntegrator(problem, {
    ...options,
    method: runnableMethod(options),
    onStep(...step) {
      options.onStep?.(...step);
      sampler.sample(integrator);
    },
  });
  sampler.sample(integrator);
  integrator.advanceTo(lastTime(problem));
  if (saveAt === 'end') addRow(integrator.t, integrator.y);
  return new Blob(lines, { type: 'text/csv' });
}
