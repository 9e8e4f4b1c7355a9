// Builds packages/NAME/dist for the named packages, or for all, so that each packs alone.
import { cpSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'tsup';
import { emitDeclarations } from './declarations.mjs';
import {
  buildInversifyCopy,
  bundleSettings,
  entriesOf,
  publishedPackages,
  writeNotices,
} from './packages.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const names = process.argv.length > 2 ? process.argv.slice(2) : publishedPackages;
const TYPES = 'out/types';

emitDeclarations(names, TYPES);

for (const name of names) {
  const outDir = `packages/${name}/dist`;
  const entry = entriesOf(name, 'index', { internal: 'internal.ts' });
  const external = [/^@gnomon-ode\//, ...bundleSettings.external];
  rmSync(outDir, { recursive: true, force: true });
  await build({ ...bundleSettings, entry, outDir, external });
  writeNotices([name], outDir);
  if (name === 'gnomon') await buildInversifyCopy(outDir);
  cpSync(`${TYPES}/${name}/src`, outDir, { recursive: true });
}
