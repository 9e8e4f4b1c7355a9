import { mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { afterEach, beforeAll, expect, it, vi } from 'vitest';
import { repository } from './support/doc-blocks.js';

const pictures = `${repository}out/example-pictures`;
/** Arguments that make an example small, and have it draw if it can. */
const SMALL = {
  'brusselator-2d': ['16', `${pictures}/brusselator-2d.svg`],
  'channel-flow': ['2'],
  kepler: ['5'],
  'nonlinear-wave': ['40'],
  'reacting-flow': ['6'],
  reconnection: ['12', '8', '1', `${pictures}/reconnection.svg`],
  sod: ['64', `${pictures}/sod.svg`],
  'wasm-term': ['200'],
};
/** These run in CI as `npm start`, or have tests of their own. */
const ELSEWHERE = /^(brusselator-1d|extending|problems|parallel-.*)$/;
const { argv } = process;

beforeAll(() => {
  // A loaded copy of the library prints each kind of warning once, and other tests have used it.
  vi.resetModules();
  rmSync(pictures, { recursive: true, force: true });
  mkdirSync(pictures, { recursive: true });
});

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
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => undefined);
    process.argv = [...argv.slice(0, 2), ...(SMALL[name] ?? [])];
    await import(`../examples/${name}/main.ts`);
    expect(printed.join('\n')).toMatch(/\d/);
    expect(printed.join('\n')).not.toMatch(/NaN|undefined|null|Infinity/);
    expect(warn.mock.calls).toEqual([]);
    expect(process.exitCode ?? 0).toBe(0);
    for (const picture of process.argv.filter((argument) => argument.startsWith(pictures))) {
      expect(readFileSync(picture, 'utf8')).toMatch(/<svg[^]*<\/svg>/);
    }
  },
);
