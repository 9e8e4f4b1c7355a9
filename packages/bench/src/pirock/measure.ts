import { solve, type Options, type Problem, type Solution } from 'gnomon-ode';
import { settledUsage } from '../memory.js';

export function tolerance(value: number): Options {
  return { rtol: value, atol: value };
}

/** A solve to the end, and its processor time: these runs are too long to repeat in turns. */
export function timed(problem: Problem, options: Options): Solution & { seconds: number } {
  const start = process.cpuUsage();
  const solution = solve(problem, { saveAt: 'end', ...options });
  const { user, system } = process.cpuUsage(start);
  return Object.assign(solution, { seconds: (user + system) / 1e6 });
}

export function rmsDifference(a: Float64Array, b: Float64Array): number {
  return Math.sqrt(a.reduce((sum, value, i) => sum + (value - b[i]) ** 2, 0) / a.length);
}

/** Calls of a term, wherever it is nested. */
export function calls({ stats }: Solution, term: string): number {
  return Object.entries(stats.evaluations).find(([name]) => name.endsWith(term))?.[1] ?? 0;
}

/** The megabytes of objects and arrays that are in use. */
export function liveMegabytes(): number {
  const { heapUsed, arrayBuffers } = settledUsage();
  return (heapUsed + arrayBuffers) / 1e6;
}
