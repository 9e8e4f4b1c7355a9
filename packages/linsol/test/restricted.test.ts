import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { beforeAll, expect, it } from 'vitest';
import { embed } from '../../../scripts/build-wasm.js';
import { bundle } from '../../../tests/support/bundle.js';
import { distance } from './problems.js';

const NO_CODE = '--disallow-code-generation-from-strings';
let program;
let usual;
const run = (flags, args) =>
  JSON.parse(execFileSync(process.execPath, [...flags, program, ...args], { encoding: 'utf8' }));

beforeAll(() => {
  program = bundle(new URL('./restricted-program.ts', import.meta.url));
  usual = run([], []);
}, 60_000);

it.each([
  ['generated code', [NO_CODE], []],
  ['WebAssembly', [], ['--no-wasm']],
  ['either', [NO_CODE], ['--no-wasm']],
])('gives the same results to round-off without %s', (_name, flags, args) => {
  const { residuals, finals } = run(flags, args);
  expect(Math.max(...residuals, ...usual.residuals)).toBeLessThan(1e-12);
  // Other kernels ran.
  expect(residuals).not.toEqual(usual.residuals);
  finals.forEach((final, k) => expect(distance(final, usual.finals[k])).toBeLessThan(1e-12));
});

it('embeds the kernels as they are in assembly/', async () => {
  const path = (file) => fileURLToPath(new URL(`../${file}`, import.meta.url));
  expect(await embed(path('assembly/lu.ts'))).toBe(
    readFileSync(path('src/kernels/binary.ts'), 'utf8'),
  );
}, 120_000);
