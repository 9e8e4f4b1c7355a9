// Runs a TypeScript program of this repository on the built bundle, as a user's would run:
//   node scripts/run.mjs examples/kpr/main.ts [arguments]
// It is compiled first, because a loader hook slows every typed-array loop of the process.
import { spawnSync } from 'node:child_process';
import { buildSync } from 'esbuild';

const OUT = 'out/js';
const [program, ...args] = process.argv.slice(2);
if (!program?.endsWith('.ts')) {
  console.error('Usage: npm run example -- examples/NAME/main.ts [arguments]');
  process.exit(2);
}

buildSync({
  entryPoints: ['examples/**/*.ts', 'packages/bench/src/**/*.ts'],
  outbase: '.',
  outdir: OUT,
  format: 'esm',
  target: 'node20',
  logLevel: 'error',
});
const compiled = `${OUT}/${program.replace(/\.ts$/, '.js')}`;
const { status } = spawnSync(process.execPath, ['--expose-gc', compiled, ...args], {
  stdio: 'inherit',
});
process.exit(status ?? 1);
