// Builds dist/: one entry for each package, over shared chunks, so that a class exists once.
import { build } from 'tsup';
import { emitDeclarations, linkDeclarations } from './declarations.mjs';
import {
  buildInversifyCopy,
  bundleSettings,
  entriesOf,
  publishedPackages,
  writeNotices,
} from './packages.mjs';

const entry = Object.assign({}, ...publishedPackages.map((name) => entriesOf(name, name)));
await build({ ...bundleSettings, entry });
writeNotices(publishedPackages, 'dist');
await buildInversifyCopy('dist');
if (!process.argv.includes('--no-types')) {
  emitDeclarations(publishedPackages, 'dist/types');
  linkDeclarations('dist/types');
}
