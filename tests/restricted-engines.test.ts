import { execFileSync } from 'node:child_process';
import { beforeAll, expect, it } from 'vitest';
import { maxDifference } from './support/assertions.js';
import { bundle } from './support/bundle.js';
import { families } from './support/families.js';

const NO_CODE = '--disallow-code-generation-from-strings';
let run;
let free;

beforeAll(() => {
  const program = bundle(new URL('restricted-program.ts', import.meta.url));
  run = ({ code, wasm }) => {
    const args = [...(code ? [] : [NO_CODE]), program, ...(wasm ? [] : ['no-wasm'])];
    const output = execFileSync(process.execPath, args, { encoding: 'utf8', maxBuffer: 2 ** 26 });
    const { allows, results } = JSON.parse(output);
    expect(allows).toEqual({ code, wasm });
    return results;
  };
  free = run({ code: true, wasm: true });
});

it.each([
  ['no generated code', { code: false, wasm: true }],
  ['no WebAssembly', { code: true, wasm: false }],
  ['neither', { code: false, wasm: false }],
])('every family gives the same results to round-off with %s', (_name, allows) => {
  const restricted = run(allows);
  expect(Object.keys(free).length).toBeGreaterThan(4 * families.length);
  for (const [name, { steps, values }] of Object.entries(free)) {
    expect.soft(restricted[name].steps, name).toBe(steps);
    expect.soft(maxDifference(restricted[name].values, values), name).toBeLessThan(1e-11);
  }
});
