import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { entriesOf } from '../../scripts/packages.mjs';
import { bundleTogether } from '../support/bundle.js';

/** Lays out the command as it is installed, from today's sources, and returns its file. */
export function buildCommand(repository: string, folder: string): string {
  const manifest = JSON.parse(readFileSync(join(repository, 'package.json'), 'utf8'));
  bundleTogether(join(folder, 'dist'), {
    entryPoints: Object.assign(
      {},
      ...['core', 'gnomon', 'cli'].map((name) => entriesOf(name, name)),
    ),
    external: Object.keys(manifest.dependencies),
    logLevel: 'error',
  });
  writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest));
  return join(folder, manifest.bin['gnomon-ode']);
}
