import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { repository } from './doc-blocks.js';

/** Bundles a test program with the sources, for a process of its own, and returns its path. */
export function bundle(program: URL): string {
  const entry = fileURLToPath(program);
  const outfile = `${repository}out/programs/${basename(entry, '.ts')}.mjs`;
  buildSync({
    entryPoints: [entry],
    outfile,
    bundle: true,
    format: 'esm',
    platform: 'node',
    tsconfig: `${repository}tsconfig.json`,
    external: ['koffi'],
  });
  return outfile;
}
