import { readdirSync } from 'node:fs';
import { checkPart } from '../arguments.js';
import {
  BOUND,
  conditioning,
  measure,
  TOLERANCES,
  type Outcome,
  type StiffProblem,
} from '../stiff-survey/measure.js';

/** Each file there is a family, and exports its `problems`. */
const folder: URL = new URL('../stiff-survey/families/', import.meta.url);
const families: string[] = readdirSync(folder).map((file) => file.replace(/\.[jt]s$/, ''));

function twoDigits(value: number): number {
  return Number(value.toPrecision(2));
}

function describe(entry: StiffProblem, tolerance: number, outcome: Outcome): string {
  const { ratio, warned, stats } = outcome;
  if (stats === undefined) return 'failed';
  const radau = ratio > BOUND ? `, Radau ${twoDigits(conditioning(entry, tolerance))}` : '';
  return `${twoDigits(ratio)} (${stats.steps}${radau}${warned ? ', warned' : ''})`;
}

/** `stiff-survey [family [method]]`: every family under its default method, unless they are named. */
export default async function stiffSurvey([only, method]: string[]): Promise<object> {
  checkPart(only, families);
  const misses: string[] = [];
  const largest: Record<string, number> = {};
  for (const family of only === undefined ? families : [only]) {
    const file = new URL(`${family}.js`, folder).href;
    const { problems } = (await import(file)) as { problems: readonly StiffProblem[] };
    console.log(`\n${family}: error over tolerance (steps)`);
    console.log(`| problem | ${TOLERANCES.map((x) => x.toExponential()).join(' | ')} |`);
    for (const entry of problems) {
      const cells = TOLERANCES.map((tolerance) => {
        const outcome = measure(entry, tolerance, method === undefined ? {} : { method });
        if (!outcome.passed) misses.push(`${family}, ${entry.name}, at ${tolerance}`);
        largest[family] = Math.max(largest[family] ?? 0, twoDigits(outcome.ratio));
        return describe(entry, tolerance, outcome);
      });
      console.log(`| ${entry.name} | ${cells.join(' | ')} |`);
    }
  }
  console.log(`\nOver ${BOUND} times the tolerance and Radau IIA's error, with no warning:`);
  console.log(misses.join('\n') || 'none');
  return { largest, misses };
}
