// Builds packages/NAME/dist for the named packages, or for all, so that each packs alone.
import { execFileSync } from 'node:child_process';
import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { build } from 'tsup';
import { bundleSettings, entriesOf, publishedPackages } from './packages.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const names = process.argv.length > 2 ? process.argv.slice(2) : publishedPackages;
const TYPES = 'out/types';

rmSync(TYPES, { recursive: true, force: true });
cpSync('LICENSE', `${TYPES}/LICENSE`);
writeFileSync(
  `${TYPES}/tsconfig.json`,
  JSON.stringify({
    extends: '../../tsconfig.json',
    compilerOptions: {
      noEmit: false,
      declaration: true,
      emitDeclarationOnly: true,
      rootDir: '../../packages',
      outDir: '.',
    },
    include: names.map((name) => `../../packages/${name}/src`),
  }),
);
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
execFileSync(process.execPath, [tsc, '-p', TYPES], { stdio: 'inherit' });

for (const name of names) {
  const outDir = `packages/${name}/dist`;
  const entry = entriesOf(name, 'index');
  const external = [/^@gnomon-ode\//, ...bundleSettings.external];
  rmSync(outDir, { recursive: true, force: true });
  await build({ ...bundleSettings, config: false, silent: true, entry, outDir, external });
  cpSync(`${TYPES}/${name}/src`, outDir, { recursive: true });
}
