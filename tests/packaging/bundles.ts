import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { expect } from 'vitest';
import { repository } from '../support/doc-blocks.js';

const WHOLE = `import { createContainer, solve } from 'gnomon-ode';
console.log(solve({ y0: [1], tspan: [0, 1], rhs: (t, y) => [-y[0]] }, { container: createContainer() }).final[0].toFixed(5));`;

/** Bundles for a browser, where an import of Node's is an error, and runs with no global of Node's. */
function bundleAndRun(project: string, file: string) {
  const { outputFiles, metafile } = buildSync({
    absWorkingDir: project,
    entryPoints: [file],
    bundle: true,
    minify: true,
    platform: 'browser',
    write: false,
    metafile: true,
  });
  const [{ text }] = outputFiles;
  const printed = [];
  runInNewContext(text, { console: { log: (line) => printed.push(line) } });
  expect(printed).toEqual(['0.36788']);
  const kB = (bytes: number) => Math.round(bytes / 1000);
  console.log(`${file}: ${kB(text.length)} kB minified, ${kB(gzipSync(text).length)} kB with gzip`);
  const inputs = Object.entries(Object.values(metafile.outputs)[0].inputs);
  const files = inputs.filter(([, input]) => input.bytesInOutput > 0).map(([name]) => name);
  return `${files.join('\n')}\n${text}`;
}

export function expectBundlesForBrowsers(project: string) {
  writeFileSync(join(project, 'whole.js'), WHOLE);
  cpSync(`${repository}examples/small-bundle/main.ts`, join(project, 'small.ts'));
  const [whole, small] = ['whole.js', 'small.ts'].map((file) => bundleAndRun(project, file));
  const others = [
    'inversify',
    'ark436l2sa',
    'mri-gark-erk33a',
    'rkl2',
    'pirk3a',
    'Steinebach',
    'semi-imex3a',
    'split-ruth3',
  ];
  expect(others.filter((name) => whole.includes(name))).toEqual(others);
  expect(others.filter((name) => small.includes(name))).toEqual([]);
  expect(whole).not.toMatch(/koffi|worker_threads|observablehq|commander|acorn/);
}
