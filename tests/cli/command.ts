import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect } from 'vitest';
import { repository } from '../support/doc-blocks.js';
import { buildCommand } from './build.js';

let built: string | undefined;

/** One build serves all the test files of a process. */
export function commandFile(): string {
  const folder = `${repository}out/command-${process.env.VITEST_POOL_ID}`;
  return (built ??= buildCommand(repository, folder));
}

/** A folder with spaces and accents that holds the example problems, and has nothing installed. */
export function workspace(files: Record<string, string | Buffer> = {}) {
  const cwd = mkdtempSync(join(tmpdir(), 'modèle à essayer '));
  afterAll(() => rmSync(cwd, { recursive: true, force: true }));
  cpSync(`${repository}examples/problems`, cwd, { recursive: true });
  const path = (name: string) => join(cwd, name);
  const write = (name: string, content: string | Buffer) => writeFileSync(path(name), content);
  for (const [name, content] of Object.entries(files)) write(name, content);

  const start = (line: string) => {
    const child = spawn(process.execPath, [commandFile(), ...line.split(' ')], { cwd });
    const seen = { stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr'] as const) {
      child[stream].setEncoding('utf8').on('data', (text) => (seen[stream] += text));
    }
    const ended = once(child, 'close').then(([status, signal]) => ({ status, signal, ...seen }));
    const says = async (text: string) => {
      while (!seen.stderr.includes(text)) await once(child.stderr, 'data');
    };
    return { child, ended, says };
  };
  const run = (line: string) => start(line).ended;
  const succeed = async (line: string) => {
    const { status, stdout, stderr } = await run(line);
    expect(status, stderr).toBe(0);
    return stdout;
  };
  const bytes = (name: string) => readFileSync(path(name));
  const text = (name: string) => bytes(name).toString();
  return { cwd, path, write, bytes, text, start, run, succeed };
}

export function csvRows(text: string): number[][] {
  const lines = text.trimEnd().split('\n').slice(1);
  return lines.map((line) => line.split(',').map(Number));
}

/** y' = −2t y², whose solution is 1 / (1 + t²). */
export const BELL = `export default {
  y0: [1], tspan: [0, 2], rhs: (t, y, ydot) => { ydot[0] = -2 * t * y[0] ** 2; },
};
`;
