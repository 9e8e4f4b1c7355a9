import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { expect, it } from 'vitest';
import { repository } from './support/doc-blocks.js';

it.skipIf(!existsSync(`${repository}.git`)).each(['pnpm-lock.yaml', '.ci/run', 'README.md'])(
  'a clone with autocrlf gets %s with plain line feeds',
  (file) => {
    const args = ['-c', 'core.autocrlf=true', 'cat-file', '--filters', `HEAD:${file}`];
    expect(execFileSync('git', args, { cwd: repository, encoding: 'utf8' })).toMatch(/^[^\r]+$/);
  },
);
