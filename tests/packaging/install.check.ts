import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { publint } from 'publint';
import { beforeAll, describe, expect, it } from 'vitest';
import { publishedPackages } from '../../scripts/packages.mjs';
import { codeBlocks, repository } from '../support/doc-blocks.js';
import { expectBundlesForBrowsers } from './bundles.js';
import { expectCommandWorks } from './command.js';
import {
  expectBrowserFileStandsAlone,
  expectEveryImportOrder,
  expectJestWorks,
  expectLightInstall,
  expectTypesResolve,
} from './environments.js';
import { compile, createProject, install, run } from './project.js';

const program = (main: string, core: string) => `
import { solve, type Solution } from '${main}';
import { InputError } from '${core}';
const solution: Solution = solve({ y0: [1], tspan: [0, 1], rhs: (t, y, ydot) => { ydot[0] = -y[0]; } });
let sameClass = false;
try { solve({ y0: [NaN], tspan: [0, 1] }); } catch (error) { sameClass = error instanceof InputError; }
console.log(solution.final[0].toFixed(5), sameClass);
`;

function expectSolves(project: string, main: string, core: string) {
  writeFileSync(join(project, 'first.ts'), program(main, core));
  compile(project, ['first.ts']);
  expect(run(project, process.execPath, 'first.js')).toBe('0.36788 true\n');
}

async function expectWellPacked(tarball: string) {
  const { buffer, byteOffset, byteLength } = readFileSync(tarball);
  const pack = { tarball: buffer.slice(byteOffset, byteOffset + byteLength) };
  expect((await publint({ pack, level: 'warning' })).messages).toEqual([]);
}

describe('the tarball', () => {
  const project = createProject();
  const empty = createProject();
  const tarball = () =>
    join(
      project,
      readdirSync(project).find((file) => file.endsWith('.tgz')),
    );
  beforeAll(() => {
    run(repository, 'npm', 'pack', '--pack-destination', project);
    install(project, tarball());
  });

  it('passes publint', () => expectWellPacked(tarball()));

  it('gives solve, with types', () => expectSolves(project, 'gnomon-ode', 'gnomon-ode/core'));

  it('runs every command', () => expectCommandWorks(project));

  it('installs few packages, which all accept Node 20.0', () => expectLightInstall(project));

  it('has types that resolve under nodenext and node10', () => expectTypesResolve(project));

  it('has one file for pages with no bundler', () => expectBrowserFileStandsAlone(project, empty));

  it('loads beside inversify in every order', () => expectEveryImportOrder(project));

  it('bundles for a browser, whole or in part', () => expectBundlesForBrowsers(project));

  it('compiles and runs the examples of extending, and compiles those of the manual', () => {
    install(project, 'fast-check@4');
    cpSync(`${repository}examples/extending`, join(project, 'extending'), { recursive: true });
    mkdirSync(join(project, 'manual'));
    for (const { id, code } of codeBlocks('ts'))
      writeFileSync(join(project, `manual/${id}.ts`), code);
    compile(project, ['extending', 'manual']);
    const examples = readdirSync(join(project, 'extending')).filter((file) => file.endsWith('.js'));
    expect(examples.length).toBeGreaterThanOrEqual(4);
    for (const example of examples) run(project, process.execPath, `extending/${example}`);
  });

  it('works in Jest, by default and in its ESM mode', () => expectJestWorks(project));
});

describe('a git install', () => {
  const project = createProject();
  beforeAll(() => install(project, `git+${pathToFileURL(repository).href.replace(/\/$/, '')}`));

  it('gives solve, with types', () => expectSolves(project, 'gnomon-ode', 'gnomon-ode/core'));

  it('runs every command', () => expectCommandWorks(project));
});

describe('the separate packages', () => {
  const store = createProject();
  const tarballOf = (name: string) => join(store, `${name}.tgz`);
  const manifestOf = (name: string) =>
    JSON.parse(readFileSync(`${repository}packages/${name}/package.json`, 'utf8'));
  const dependenciesOf = (name: string): string[] => {
    const { dependencies } = manifestOf(name);
    const own = publishedPackages.filter((other) => `@gnomon-ode/${other}` in dependencies);
    return [...new Set([name, ...own.flatMap(dependenciesOf)])];
  };
  beforeAll(() => {
    run(repository, process.execPath, 'scripts/build-packages.mjs');
    const pack = ['-r', '--config.ignore-scripts=true', 'pack', '--out', join(store, '%s.tgz')];
    run(repository, 'npx', '--yes', 'pnpm@10', ...pack);
    for (const name of publishedPackages)
      cpSync(join(store, `gnomon-ode-${name}.tgz`), tarballOf(name));
  });

  describe.each(publishedPackages)('%s', (name) => {
    const project = createProject();

    it('passes publint', () => expectWellPacked(tarballOf(name)));

    it('works beside its dependencies alone', () => {
      install(project, ...dependenciesOf(name).map(tarballOf));
      const entries = Object.keys(manifestOf(name).exports).map((path) =>
        path.replace('.', `@gnomon-ode/${name}`),
      );
      const modules = `await Promise.all(${JSON.stringify(entries)}.map((each) => import(each)))`;
      const count = `console.log((${modules}).flatMap(Object.keys).length)`;
      expect(
        Number(run(project, process.execPath, '--input-type=module', '-e', count)),
      ).toBeGreaterThan(0);
      if (name === 'gnomon') expectSolves(project, '@gnomon-ode/gnomon', '@gnomon-ode/core');
      if (name === 'cli') expectCommandWorks(project, '@gnomon-ode/gnomon');
    });
  });
});
