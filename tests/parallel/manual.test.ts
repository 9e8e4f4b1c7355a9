import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import * as parallel from 'gnomon-ode/parallel';
import { beforeAll, expect, it } from 'vitest';
import { codeBlocks, repository } from '../support/doc-blocks.js';
import { build, runNode, transports } from './launch.js';

const PAGE = 'docs/parallel.md';
/** The blocks that are files, which their first lines name. */
const files = Object.fromEntries(
  codeBlocks('js')
    .filter(({ page }) => page === PAGE)
    .map(({ code }) => [code.match(/^\/\/ (\S+)/)[1], code]),
);
const promised = (name) => `${files[name].match(/; \/\/ (.*)\n$/)[1]}\n`;
let folder: string;

beforeAll(() => {
  const sources = `${repository}out/parallel/manual-sources`;
  mkdirSync(sources, { recursive: true });
  for (const [name, code] of Object.entries(files)) writeFileSync(`${sources}/${name}`, code);
  folder = build(
    'manual',
    Object.keys(files).map((name) => `${sources}/${name}`),
  );
});

it.each(transports)("runs the manual's program on %s", async (transport) => {
  const run = await runNode([`${folder}/main.js`], { ranks: transport === 'mpi' ? 2 : 0 });
  expect(run).toMatchObject({ status: 0, stdout: promised('main.js') });
  expect(Number(run.stdout)).toBeCloseTo(Math.exp(-0.1 * Math.PI ** 2), 3);
});

it("runs the manual's ensemble", async () => {
  const run = await runNode([`${folder}/sweep.js`]);
  expect(run).toMatchObject({ status: 0, stdout: promised('sweep.js') });
});

it('describes every export', () => {
  const text = readFileSync(repository + PAGE, 'utf8');
  expect(Object.keys(parallel).filter((name) => !text.includes(name))).toEqual([]);
});
