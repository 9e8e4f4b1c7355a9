import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { repository } from '../support/doc-blocks.js';
import { install, run } from './project.js';

const DECAY = '{ y0: [1], tspan: [0, 1], rhs: (t, y) => [-y[0]] }';
const installed = (project: string, path: string) => join(project, 'node_modules/gnomon-ode', path);
const entriesIn = (project: string) =>
  Object.keys(JSON.parse(readFileSync(installed(project, 'package.json'), 'utf8')).exports)
    .filter((path) => !path.endsWith('.json'))
    .map((path) => path.replace('.', 'gnomon-ode'));

export function expectLightInstall(project: string) {
  const { packages } = JSON.parse(readFileSync(join(project, 'package-lock.json'), 'utf8'));
  const present = Object.keys(packages).filter((path) => path && existsSync(join(project, path)));
  expect(present.length, present.join('\n')).toBeLessThanOrEqual(25);
  // Yarn refuses a package that asks for a later Node than the one that runs it.
  const demanding = present.filter((path) =>
    /^>= ?(20\.[1-9]|2[1-9])|\^20\.[1-9]/.test(packages[path].engines?.node ?? ''),
  );
  expect(demanding).toEqual([]);
  const notices = readFileSync(installed(project, 'dist/THIRD-PARTY-NOTICES.md'), 'utf8');
  for (const name of ['@observablehq/plot', 'd3-scale', 'linkedom', 'inversify', 'crc-32']) {
    expect(notices).toContain(`# ${name} `);
  }
}

/** Before fast-check is installed. Errors in the declarations themselves count. */
export function expectTypesResolve(project: string) {
  const imports = entriesIn(project).map((entry, k) => `export * as entry${k} from '${entry}';`);
  writeFileSync(join(project, 'entries.ts'), imports.join('\n'));
  const tsc = `${repository}node_modules/typescript/bin/tsc`;
  const shared = ['--strict', '--noEmit', '--target', 'es2022', '--types', 'node'];
  shared.push('--typeRoots', `${repository}node_modules/@types`, 'entries.ts');
  run(project, process.execPath, tsc, ...shared, '--module', 'nodenext');
  run(
    project,
    process.execPath,
    tsc,
    ...shared,
    '--module',
    'esnext',
    '--moduleResolution',
    'node10',
  );
}

/** In a folder with no packages, any import that the file made would fail. */
export function expectBrowserFileStandsAlone(project: string, empty: string) {
  cpSync(installed(project, 'dist/browser.js'), join(empty, 'browser.js'));
  const names = 'Object.keys(gnomon).join()';
  const program = (from: string) => `import * as gnomon from '${from}';
    const { final } = gnomon.solve(${DECAY}, { container: gnomon.createContainer() });
    console.log(final[0].toFixed(5), ${names});`;
  const output = (folder: string, from: string) =>
    run(folder, process.execPath, '--input-type=module', '-e', program(from));
  expect(output(empty, './browser.js')).toBe(output(project, 'gnomon-ode'));
  expect(readFileSync(join(empty, 'browser.js'), 'utf8')).not.toMatch(/["']node:/);
}

export function expectEveryImportOrder(project: string) {
  const plugin = `import { createContainer, definePlugin, getMethod, solve } from 'gnomon-ode';
    const plugin = definePlugin({ methods: [{ ...getMethod('dop853'), name: 'mine' }] });
    const { final } = solve(${DECAY}, { container: createContainer(plugin), method: 'mine' });
    console.log(final[0].toFixed(5));`;
  writeFileSync(join(project, 'plugin.js'), plugin);
  for (const order of [
    "import './plugin.js'; import 'inversify';",
    "import 'inversify'; import './plugin.js';",
    "await Promise.all([import('./plugin.js'), import('inversify')]);",
    "await Promise.all([import('inversify'), import('./plugin.js')]);",
  ]) {
    writeFileSync(join(project, 'order.js'), order);
    expect(run(project, process.execPath, 'order.js'), order).toBe('0.36788\n');
  }
}

export function expectJestWorks(project: string) {
  install(project, 'jest@30');
  const body = `test('solves with a plugin, and has one class of error', () => {
    const container = gnomon.createContainer(gnomon.definePlugin({}));
    expect(gnomon.solve(${DECAY}, { container }).final[0]).toBeCloseTo(1 / Math.E, 5);
    expect(() => gnomon.solve({})).toThrow(core.InputError);
  });`;
  const entries = JSON.stringify(entriesIn(project).filter((entry) => !entry.endsWith('browser')));
  const required = `const gnomon = require('gnomon-ode'), core = require('gnomon-ode/core');
    test.each(${entries})('loads %s', (entry) => expect(Object.keys(require(entry))).not.toEqual([]));`;
  const imported = "import * as gnomon from 'gnomon-ode'; import * as core from 'gnomon-ode/core';";
  writeFileSync(join(project, 'required.test.cjs'), `${required}\n${body}`);
  writeFileSync(join(project, 'imported.test.js'), `${imported}\n${body}`);
  const jest = 'node_modules/jest/bin/jest.js';
  run(project, process.execPath, jest, 'required');
  run(project, process.execPath, '--experimental-vm-modules', jest, 'imported');
}
