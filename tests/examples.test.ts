import { readdirSync } from 'node:fs';
import { afterEach, expect, it, vi } from 'vitest';
import { repository } from './support/doc-blocks.js';

/** Arguments that make an example small. */
const SMALL = {
  'brusselator-2d': ['16'],
  'channel-flow': ['2'],
  kepler: ['5'],
  'nonlinear-wave': ['40'],
  'reacting-flow': ['6'],
  reconnection: ['12', '8', '1'],
  sod: ['64'],
  'wasm-term': ['200'],
};
/** These run in CI as `npm start`, or have tests of their own. */
const ELSEWHERE = /^(brusselator-1d|extending|problems|parallel-.*)$/;
const { argv } = process;

afterEach(() => {
  process.argv = argv;
  vi.restoreAllMocks();
});

it.each(readdirSync(`${repository}examples`).filter((name) => !ELSEWHERE.test(name)))(
  'the example %s runs and reports numbers',
  async (name) => {
    const printed = [];
    vi.spyOn(console, 'log').mockImplementation((...values) => printed.push(values.join(' ')));
    vi.spyOn(console, 'table').mockImplementation((rows) => printed.push(JSON.stringify(rows)));
    process.argv = [...argv.slice(0, 2), ...(SMALL[name] ?? [])];
    await import(`../examples/${name}/main.ts`);
    expect(printed.join('\n')).toMatch(/\d/);
    expect(printed.join('\n')).not.toMatch(/NaN|undefined|null|Infinity/);
    expect(process.exitCode ?? 0).toBe(0);
  },
);
