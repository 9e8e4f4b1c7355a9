import { IntegrationError, listMethods, solve } from 'gnomon-ode';
import { checkPart, readCount } from '../arguments.js';
import { release, tolerancesOff } from '../stiff/releases.js';

const BOUND: number = 100;
const FAMILIES: readonly string[] = ['radau', 'rosenbrock', 'bdf', 'switching', 'dirk'];
const MAIN: readonly string[] = [
  'auto',
  'radau-iia5',
  'rodas5p',
  'rodas4p',
  'bdf',
  'esdirk436l2sa',
];

interface Outcome {
  /** The runs that ended more than `BOUND` tolerances off, and those that ended in an error. */
  off: number;
  failed: number;
  largest: number;
}

function runFamily(method: string, count: number): Outcome {
  const outcome: Outcome = { off: 0, failed: 0, largest: 0 };
  for (let seed = 0; seed < count; seed++) {
    const one = release(seed);
    const { problem, tolerance } = one;
    try {
      const options = { method, rtol: tolerance, atol: tolerance, maxSteps: 20_000 };
      const { final } = solve(problem, { ...options, saveAt: 'end' });
      const error = tolerancesOff(one, problem.tspan[1], final);
      if (error > BOUND) outcome.off++;
      outcome.largest = Math.max(outcome.largest, Math.round(error));
    } catch (error) {
      if (!(error instanceof IntegrationError)) throw error;
      outcome.failed++;
    }
  }
  return outcome;
}

/** `releases [method | main | all [count]]`: errors on problems whose stiffness ends abruptly. */
export default function releases([part = 'main', count = '360']: string[]): object {
  const all = listMethods()
    .filter(({ family, embeddedOrder }) => FAMILIES.includes(family) && embeddedOrder !== null)
    .map(({ name }) => name);
  checkPart(part, ['main', 'all', ...all]);
  console.log(`| method | over ${BOUND} tolerances off | failed | largest error in tolerances |`);
  const outcomes: Record<string, Outcome> = {};
  for (const method of part === 'main' ? MAIN : part === 'all' ? all : [part]) {
    const { off, failed, largest } = (outcomes[method] = runFamily(
      method,
      readCount(count, 'count'),
    ));
    console.log(`| ${method} | ${off} | ${failed} | ${largest} |`);
  }
  return outcomes;
}
