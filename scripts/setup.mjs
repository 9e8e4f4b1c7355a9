// Installs the locked dependencies unless they are in place, so that npm alone is enough.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = new URL('..', import.meta.url);
const read = (path) => readFileSync(new URL(path, root), 'utf8');
const exists = (path) => existsSync(new URL(path, root));

const pnpmCopy = 'node_modules/.pnpm/lock.yaml';
const installed = exists(pnpmCopy)
  ? read(pnpmCopy) === read('pnpm-lock.yaml')
  : exists('node_modules/.package-lock.json');

// `prepare` also runs inside an install, before the package manager has left its record.
const underWay = process.argv.includes('--if-absent') && exists('node_modules/tsup');

if (!installed && !underWay) {
  // pnpm 10 is the last major version that runs on Node 20.
  const { status } = spawnSync('npx --yes pnpm@10 install --frozen-lockfile --ignore-scripts', {
    cwd: fileURLToPath(root),
    stdio: ['ignore', 2, 2],
    shell: true,
    env: { ...process.env, CI: 'true' },
  });
  process.exit(status ?? 1);
}
