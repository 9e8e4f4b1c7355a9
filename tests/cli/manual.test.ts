import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { codeBlocks } from '../support/doc-blocks.js';
import { commandFile, workspace } from './command.js';

const { cwd, path } = workspace();
const blocks = codeBlocks('sh').filter(({ code }) => /^npx gnomon-ode /m.test(code));

it.concurrent.each(blocks)('runs the commands at $page:$line', async ({ code }) => {
  const script = `npx() { shift; "$NODE" "$COMMAND" "$@"; }\n${code}`;
  const env = { ...process.env, NODE: process.execPath, COMMAND: commandFile() };
  const { stdout } = await promisify(execFile)('sh', ['-ec', script], { cwd, env });
  expect(stdout).not.toMatch(/NaN|undefined/);
  const written = [...code.matchAll(/--(?:out|plot|checkpoint) (\S+)/g)].map(([, file]) => file);
  expect(written.filter((file) => !existsSync(path(file)))).toEqual([]);
});
