import { execFileSync } from 'node:child_process';
import { beforeAll, expect, it } from 'vitest';
import { bundle } from '../support/bundle.js';

let program: string;
beforeAll(() => void (program = bundle(new URL('limits-program.ts', import.meta.url))));

/** The cap on time only turns a hang into a failure. */
function runInto(limit: string, heapMiB: number) {
  const args = [`--max-old-space-size=${heapMiB}`, program, limit];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8', timeout: 100_000 }));
}

it.each([
  ['state size', /Divide the problem among ranks/],
  ['output times', /Save fewer, stream with onStep, or raise it/],
  ['dense matrix', /sparsity.*gmres/],
  ['nested terms', /nest more than 32 deep/],
  ['nested options', /nest more than 32 deep/],
  ['nested steppers', /nest more than 32 deep/],
  ['tree order', /order/],
  ['stages', /1000/],
  ['fixed steps', /set maxSteps/],
])('refuses too much of %s in little memory', (limit, advice) => {
  const { name, message, MiB } = runInto(limit, 128);
  expect([name, message]).toEqual(['InputError', expect.stringMatching(advice)]);
  expect(MiB).toBeLessThan(300);
});

it.each([
  ['every step of a large problem', 250],
  ['every step of a long run', 4e6],
  ['dense output', 1],
])('stops saving %s at the limit, and keeps what it has', (limit, leastRows) => {
  const { name, message, rows, MiB } = runInto(limit, 1536);
  expect([name, message]).toEqual(['IntegrationError', expect.stringMatching(/maxOutputBytes/)]);
  expect(rows).toBeGreaterThanOrEqual(leastRows);
  expect(MiB).toBeLessThan(2048 + 400);
});
