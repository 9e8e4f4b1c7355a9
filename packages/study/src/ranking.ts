import { InputError } from '@gnomon-ode/core';
import { formatCount, formatSeconds, type Table } from './text.js';
import type { Measurement, Setback } from './trial.js';

export interface Run extends Measurement {
  rtol: number;
}

export interface Entrant {
  name: string;
  family: string;
  /** A name or a table. */
  method: string | object;
  runs: Run[];
  setback?: Setback | undefined;
}

interface Cost {
  seconds: number;
  steps: number;
  evaluations: number;
}

interface Point extends Cost {
  rtol: number;
  error: number;
}

export interface Standing {
  name: string;
  family: string;
  /** What it takes to reach the target; `null` if it never did. */
  cost: Cost | null;
  runs: Point[];
  /** Why it stopped early. */
  setback?: Setback | undefined;
}

/** What errors are measured from, and how far a second opinion is from it. */
export interface Reference {
  source: string;
  check?: { name: string; difference: number } | undefined;
}

export interface Comparison {
  target: number;
  reference: Reference;
  /** The best first. */
  methods: Standing[];
}

/** The root mean square of the errors, each relative to |y| + floor, as in the error test. */
export function relativeError(
  y: ArrayLike<number>,
  reference: ArrayLike<number>,
  floors: number | number[],
): number {
  if (reference.length !== y.length || !Array.from(reference).every(Number.isFinite)) {
    throw new InputError('exact', `it must return ${y.length} finite numbers.`);
  }
  let sum = 0;
  for (let i = 0; i < y.length; i++) {
    const scale = Math.abs(reference[i]) + (typeof floors === 'number' ? floors : floors[i]);
    if (y[i] !== reference[i]) sum += ((y[i] - reference[i]) / scale) ** 2;
  }
  return Math.sqrt(sum / y.length);
}

/** Interpolated on logarithmic axes, after the last run that misses: one lucky run does not count. */
function costAt(runs: readonly Point[], target: number): Cost | null {
  const miss = runs.findLastIndex(({ error }) => error > target);
  const [before, after] = [runs[miss], runs[miss + 1]];
  if (after === undefined) return null;
  const share = before && Math.log(target / before.error) / Math.log(after.error / before.error);
  const between = (key: keyof Cost): number =>
    share ? before[key] * (after[key] / before[key]) ** share : after[key];
  return {
    seconds: between('seconds'),
    steps: Math.round(between('steps')),
    evaluations: Math.round(between('evaluations')),
  };
}

function leastError({ runs }: Standing): number {
  return Math.min(Number.MAX_VALUE, ...runs.map(({ error }) => error));
}

export function rank(
  entrants: readonly Entrant[],
  target: number,
  reference: Reference,
  errorOf: (run: Run) => number,
): Comparison {
  const methods = entrants.map(({ name, family, runs, setback }): Standing => {
    const points = runs.map((run): Point => {
      const { rtol, seconds, steps, evaluations } = run;
      // A reference that no second method confirms cannot show errors below their difference.
      const error = Math.max(errorOf(run), reference.check?.difference ?? 0);
      return { rtol, error, seconds, steps, evaluations };
    });
    return { name, family, cost: costAt(points, target), runs: points, setback };
  });
  const time = ({ cost }: Standing): number => cost?.seconds ?? Number.MAX_VALUE;
  methods.sort((a, b) => time(a) - time(b) || leastError(a) - leastError(b));
  return { target, reference, methods };
}

function remarkOn(standing: Standing): string {
  const { cost, runs, setback } = standing;
  if (cost) return '';
  const reached = runs.length > 0 ? [`best error ${leastError(standing).toExponential(1)}`] : [];
  return [...reached, ...(setback ? [setback.reason.split(/\.\s/)[0]] : [])].join('; ');
}

/** The methods that can take the problem, in order. */
export function rankingTable({ methods }: Comparison): Table {
  const fastest = methods[0]?.cost?.seconds ?? 1;
  const rows = methods
    .filter(({ setback }) => setback?.status !== 'refused')
    .map((standing, i) => {
      const { name, family, cost } = standing;
      if (!cost) return ['', name, family, '', '', '', '', remarkOn(standing)];
      const counts = [cost.steps, cost.evaluations].map(formatCount);
      const ratio = (cost.seconds / fastest).toFixed(1);
      return [`${i + 1}`, name, family, formatSeconds(cost.seconds), ratio, ...counts, ''];
    });
  const columns = ['#', 'method', 'family', 'time', 'ratio', 'steps', 'evaluations', ''];
  return { columns, rows, numeric: [0, 3, 4, 5, 6] };
}

/** What the table's figures mean, and what was left out of it. */
export function rankingNotes({ target, reference, methods }: Comparison): string[] {
  const { source, check } = reference;
  if (methods.every(({ runs }) => runs.length === 0)) return ['No method finished a run.'];
  const notes = [
    `The cost of an error of ${Number(target.toPrecision(3)).toExponential()} at the end, measured from ${source}.`,
  ];
  if (check && check.difference > target / 10) {
    const gap = `That reference differs from ${check.name} by ${check.difference.toExponential(1)}`;
    notes.push(`${gap}, and smaller errors cannot be seen. Try a shorter span or a looser rtol.`);
  }
  const refused = methods.filter(({ setback }) => setback?.status === 'refused');
  if (refused.length > 3) notes.push(`${refused.length} methods cannot take this problem.`);
  else notes.push(...refused.map(({ name, setback }) => `${name} cannot run. ${setback?.reason}`));
  return notes;
}
