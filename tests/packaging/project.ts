import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { repository } from '../support/doc-blocks.js';

/** A user's shell has none of the variables that npm sets for this repository's scripts. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|config_local)/.test(name),
  ),
);

/** Runs a program, and returns its output or throws with it. */
export function run(cwd: string, command: string, ...args: string[]): string {
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, env, encoding: 'utf8' });
  if (status !== 0) throw new Error(`${command} ${args.join(' ')}\n${stdout}\n${stderr}`);
  return stdout;
}

/** An empty project outside the checkout, in a folder with spaces and accents. */
export function createProject(): string {
  const folder = mkdtempSync(join(tmpdir(), 'modèle à essayer '));
  writeFileSync(
    join(folder, 'package.json'),
    '{ "name": "user", "private": true, "type": "module" }',
  );
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function install(project: string, ...packages: string[]) {
  run(project, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...packages);
}

/** Compiles the project's TypeScript strictly, next to its sources, against what it installed. */
export function compile(project: string, include: string[]) {
  const compilerOptions = {
    strict: true,
    module: 'nodenext',
    target: 'es2022',
    typeRoots: [`${repository}node_modules/@types`],
    types: ['node'],
  };
  writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions, include }));
  run(project, process.execPath, `${repository}node_modules/typescript/bin/tsc`);
}
