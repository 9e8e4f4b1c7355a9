import { createHash } from 'node:crypto';
import { bits, caseNamed } from './cases.js';

const { problem, options } = caseNamed('bdf on band');

/** Thousands of steps of a method with history, with events and saved output. */
export const longRun = {
  problem: { ...problem, tspan: [0, 200] },
  options: { ...options, rtol: 1e-8, saveAt: Array.from({ length: 101 }, (_, k) => 2 * k) },
};

export function digest({ t, y, final, events, stats }): string {
  const rows = [t, ...y, final, ...events.map((event) => [event.t, ...event.y])].map(bits);
  return createHash('sha256')
    .update(JSON.stringify([rows, stats]))
    .digest('hex');
}
