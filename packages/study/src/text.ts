import type { Statistics } from '@gnomon-ode/core';

/** Text in columns, for a terminal or a page. */
export interface Table {
  columns: readonly string[];
  rows: readonly (readonly string[])[];
  /** The columns that align to the right. */
  numeric: readonly number[];
}

export type Fact = [label: string, value: string];

export function formatCount(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function formatSeconds(seconds: number): string {
  const [unit, scale] = seconds >= 1 ? ['s', 1] : seconds >= 1e-3 ? ['ms', 1e3] : ['µs', 1e6];
  return `${Number((seconds * scale).toPrecision(3))} ${unit}`;
}

export function formatNumber(value: number): string {
  const rounded = Number(value.toPrecision(6));
  return Math.abs(rounded) < 1e6 ? String(rounded) : rounded.toExponential().replace('+', '');
}

/** The counters of a run that are not zero. */
export function statisticsFacts(stats: Statistics): Fact[] {
  const counts: [string, number][] = [
    ['rejected', stats.rejectedSteps],
    ...Object.entries(stats.inner).map(([name, { steps }]): [string, number] => [
      `${name} steps`,
      steps,
    ]),
    ...Object.entries(stats.evaluations).map(([name, calls]): [string, number] => [
      `${name} calls`,
      calls,
    ]),
    ['Jacobians', stats.jacobians],
    ['factorisations', stats.factorizations],
    ['nonlinear iterations', stats.nonlinearIterations],
    ['linear iterations', stats.linearIterations],
    ['stages at most', stats.maxStages > 1 ? stats.maxStages : 0],
    ['method switches', stats.switches.length],
  ];
  return [['steps', stats.steps] as const, ...counts.filter(([, count]) => count > 0)].map(
    ([label, count]) => [
      count === 1 ? label.replace(/(?<=ch)es$|s$/, '') : label,
      formatCount(count),
    ],
  );
}
