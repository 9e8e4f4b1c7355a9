import { InputError } from '@gnomon-ode/core';
import { formatCount, formatSeconds, type Table } from './text.js';
import type { Measurement, Setback } from './trial.js';

export interface Run extends Measurement {
  rtol: number;
  /** The times of its interleaved repeats. `seconds` is the least of all its times. */
  repeats?: number[];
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
  /** Of the repeats. Its distance from `seconds` shows the noise of the machine. */
  medianSeconds: number;
  steps: number;
  evaluations: number;
}

interface Point extends Cost {
  rtol: number;
  error: number;
  warning?: string | undefined;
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

/** The last run that misses the target, or -1. A lucky run before that one does not count. */
export function lastMiss(runs: readonly Point[], target: number): number {
  return runs.findLastIndex(({ error }) => error > target);
}

/** Interpolated on logarithmic axes, between the last run that misses and the next. */
function costAt(runs: readonly Point[], target: number): Cost | null {
  const miss = lastMiss(runs, target);
  const [before, after] = [runs[miss], runs[miss + 1]];
  if (after === undefined) return null;
  const share = before && Math.log(target / before.error) / Math.log(after.error / before.error);
  const between = (key: keyof Cost): number =>
    share ? before[key] * (after[key] / before[key]) ** share : after[key];
  return {
    seconds: between('seconds'),
    medianSeconds: between('medianSeconds'),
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
      const { rtol, seconds, steps, evaluations, warning, repeats = [seconds] } = run;
      const medianSeconds = repeats.toSorted((a, b) => a - b)[repeats.length >> 1];
      // A reference that no second method confirms cannot show errors below their difference.
      const error = Math.max(errorOf(run), reference.check?.difference ?? 0);
      return { rtol, error, seconds, medianSeconds, steps, evaluations, warning };
    });
    return { name, family, cost: costAt(points, target), runs: points, setback };
  });
  const time = ({ cost }: Standing): number => cost?.seconds ?? Number.MAX_VALUE;
  methods.sort((a, b) => time(a) - time(b) || leastError(a) - leastError(b));
  return { target, reference, methods };
}

/** Even on a quiet machine, the compiler moves a time by about this factor. */
const LEAST_NOISE: number = 1.1;

/** The methods that reached the target, in groups whose times differ by less than their noise. */
function tiedGroups(methods: readonly Standing[]): Standing[][] {
  const noise = ({ seconds, medianSeconds }: Cost): number => medianSeconds / seconds;
  const groups: Standing[][] = [];
  let leader: Cost | undefined;
  for (const standing of methods) {
    const { cost } = standing;
    if (!cost) continue;
    if (
      !leader ||
      cost.seconds > leader.seconds * Math.max(LEAST_NOISE, noise(leader), noise(cost))
    ) {
      leader = cost;
      groups.push([]);
    }
    groups[groups.length - 1].push(standing);
  }
  return groups;
}

function remarkOn(standing: Standing): string {
  const { cost, runs, setback } = standing;
  if (cost) return '';
  const reached = runs.length > 0 ? [`best error ${leastError(standing).toExponential(1)}`] : [];
  return [...reached, ...(setback ? [setback.reason.split(/\.\s/)[0]] : [])].join('; ');
}

/** The methods that can take the problem, in order. */
export function rankingTable({ methods, target }: Comparison): Table {
  const fastest = methods[0]?.cost?.seconds ?? 1;
  const groups = tiedGroups(methods);
  const rows = methods
    .filter(({ setback }) => setback?.status !== 'refused')
    .map((standing) => {
      const { name, family, cost } = standing;
      if (!cost) return ['', name, family, '', '', '', '', remarkOn(standing)];
      const counts = [cost.steps, cost.evaluations].map(formatCount);
      const ratio = (cost.seconds / fastest).toFixed(1);
      const [leader] = groups.find((group) => group.includes(standing)) ?? [];
      const { warning } = standing.runs[lastMiss(standing.runs, target) + 1];
      const remark = warning ? `warning: ${warning}` : '';
      return [
        `${methods.indexOf(leader) + 1}`,
        name,
        family,
        formatSeconds(cost.seconds),
        ratio,
        ...counts,
        remark,
      ];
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
  if (tiedGroups(methods).some((group) => group.length > 1)) {
    notes.push('Methods share a rank where their times cannot be told apart from the noise.');
  }
  const refused = methods.filter(({ setback }) => setback?.status === 'refused');
  if (refused.length > 3) notes.push(`${refused.length} methods cannot take this problem.`);
  else notes.push(...refused.map(({ name, setback }) => `${name} cannot run. ${setback?.reason}`));
  return notes;
}
