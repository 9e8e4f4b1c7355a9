import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { entriesOf } from '../../scripts/packages.mjs';

/** Lays out the command as it is installed, from today's sources, and returns its file. */
export function buildCommand(repository: string, folder: string): string {
  const manifest = JSON.parse(readFileSync(join(repository, 'package.json'), 'utf8'));
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest));
  buildSync({
    absWorkingDir: repository,
    entryPoints: Object.assign(
      {},
      ...['core', 'gnomon', 'cli'].map((name) => entriesOf(name, name)),
    ),
    outdir: join(folder, 'dist'),
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    external: Object.keys(manifest.dependencies),
    logLevel: 'error',
  });
  return join(folder, manifest.bin['gnomon-ode']);
}
