// No block or command of the manual may escape the tests: each must be of a kind that one runs.
import { existsSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { codeBlocks, pages, repository } from './support/doc-blocks.js';

const read = (file) => readFileSync(repository + file, 'utf8');
const { scripts } = JSON.parse(read('package.json'));
const inCi = read('.ci/run').split('\n');

/** Shell lines that are run, or stood in for, by a test of their own. */
const TESTED_BY: [RegExp, string][] = [
  [/^npx gnomon-ode /, 'tests/cli/manual.test.ts'],
  [/^npm install git\+file:/, 'tests/packaging/install.check.ts'],
  [/^npm run playground$/, 'tests/browser/playground.test.ts'],
  [/^(mpirun -n \d+ )?node main\.js$/, 'tests/parallel/manual.test.ts'],
  [
    /^mpirun -n \d+ node out\/js\/examples\/parallel-reacting-flow\/main\.js$/,
    'tests/parallel/examples.test.ts',
  ],
  [/^npm run example -- /, 'tests/examples.test.ts'],
];

const shellLines = codeBlocks('sh').flatMap(({ code }) =>
  code
    .split('\n')
    .map((line) => line.replace(/#.*/, '').trim())
    .filter(Boolean),
);
const inlineCommands = pages.flatMap((page) =>
  [...read(page).matchAll(/`(npm run [^`]+)`/g)].map(([, line]) => line.replace(/\s+/g, ' ')),
);
/** The words of each use of `npm run`, from the script's name on. Capitals are placeholders. */
const npmRuns = [...shellLines, ...inlineCommands]
  .filter((line) => line.startsWith('npm run ') && !/\b[A-Z]{2,}\b/.test(line))
  .map((line) =>
    line
      .split(' ')
      .slice(2)
      .filter((word) => !word.startsWith('--')),
  );
const argumentsOf = (script) =>
  npmRuns.filter(([name, first]) => name === script && first).map((words) => words.slice(1));

it('has blocks only in the languages that are run', () => {
  const isRun = ({ language, page }) =>
    ['ts', 'sh'].includes(language) || (language === 'js' && page === 'docs/parallel.md');
  // The API reference holds declarations, which CI compares with the built ones.
  expect(codeBlocks().filter((block) => !isRun(block) && block.page !== 'docs/api.md')).toEqual([]);
});

it('has a test or a line of CI for each shell line but the benchmarks', () => {
  const isTested = (line) =>
    inCi.includes(line) ||
    TESTED_BY.some(([pattern, test]) => pattern.test(line) && existsSync(repository + test));
  expect(shellLines.filter((line) => !isTested(line) && !/^npm run bench\b/.test(line))).toEqual(
    [],
  );
});

it('names only scripts and examples that exist', () => {
  expect(npmRuns.filter(([name]) => !(name in scripts))).toEqual([]);
  const isExample = (file) =>
    /^examples\/[\w-]+\/main\.ts$/.test(file) && existsSync(repository + file);
  expect(argumentsOf('example').filter(([file]) => !isExample(file))).toEqual([]);
});

// They take minutes, and are not run here.
it('names only benchmarks, and parts of them, that exist', () => {
  const exists = ([suite, ...rest]) => {
    const file = `packages/bench/src/suites/${suite}.ts`;
    if (!existsSync(repository + file)) return false;
    // The suites of the peers take the names of problems, which other files hold.
    const parts = suite.startsWith('peers') ? [] : rest.filter((word) => /^[a-z-]+$/.test(word));
    const isNamed = (part) => new RegExp(`'${part}'|\\b${part}[:,]`).test(read(file));
    const isFile = (part) =>
      existsSync(`${repository}packages/bench/src/${suite}/families/${part}.ts`);
    return parts.every((part) => isNamed(part) || isFile(part));
  };
  expect(argumentsOf('bench').filter((words) => !exists(words))).toEqual([]);
});
