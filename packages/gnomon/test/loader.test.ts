import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { beforeAll, expect, it } from 'vitest';
import { repository } from '../../../tests/support/doc-blocks.js';

const folder = `${repository}out/inversify-loader`;
const run = (code) => {
  writeFileSync(`${folder}/main.js`, code);
  return execFileSync(process.execPath, ['--no-warnings', `${folder}/main.js`])
    .toString()
    .trim();
};

beforeAll(() => {
  mkdirSync(folder, { recursive: true });
  for (const [source, built, format] of [
    ['lazy', 'lazy.js', 'esm'],
    ['eager', 'eager.js', 'esm'],
    ['eager', 'copy.cjs', 'cjs'],
  ]) {
    const entryPoints = [`${repository}packages/gnomon/src/inversify/${source}.ts`];
    buildSync({
      entryPoints,
      outfile: `${folder}/inversify-${built}`,
      format,
      bundle: format === 'cjs',
    });
  }
  const plugin = `import { inversify } from './inversify-lazy.js';
    export const parent = new (inversify().Container)();`;
  writeFileSync(`${folder}/plugin.js`, plugin);
});

// A Node that cannot require a module is given the eager loader.
const lazily = it.runIf(process.features.require_module);

lazily("shares the program's own inversify, when its static import comes later", () => {
  const code = `import { parent } from './plugin.js';
    import { Container } from 'inversify';
    console.log(parent instanceof Container);`;
  expect(run(code)).toBe('true');
});

lazily('makes a container while the program is importing inversify, and shares it after', () => {
  const code = `const [{ parent }, own] = await Promise.all([import('./plugin.js'), import('inversify')]);
    parent.load(new own.ContainerModule(({ bind }) => void bind('answer').toConstantValue(42)));
    const { inversify } = await import('./inversify-lazy.js');
    console.log(parent.get('answer'), inversify().Container === own.Container);`;
  expect(run(code)).toBe('42 true');
});
