import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { format } from 'node:util';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { codeBlocks, pages, repository } from './support/doc-blocks.js';
import { markClaims, printsAsClaimed } from './support/printed-values.js';
import { sourceNames } from './support/source-names.js';

afterEach(() => {
  vi.restoreAllMocks();
  delete console.claim;
});

it.each(codeBlocks('ts'))('runs the program at $page:$line', async ({ id, code }) => {
  const printed = [];
  for (const method of ['log', 'table'] as const) {
    vi.spyOn(console, method).mockImplementation((...values) => printed.push(values.join(' ')));
  }
  const { claims, program } = markClaims(code);
  const outputs = claims.map(() => '');
  console.claim = (index, ...values) => {
    console.log(...values);
    outputs[index] += `${format(...values)} `;
  };
  const file = `${repository}out/docs/${id}.ts`;
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, program);
  await import(file);
  expect(printed.join('\n')).not.toMatch(/NaN|undefined/);
  const wrong = claims.flatMap((claim, k) =>
    printsAsClaimed(claim, outputs[k])
      ? []
      : `"// ${claim}" prints ${outputs[k].replace(/\s+/g, ' ').slice(0, 120)}`,
  );
  expect(wrong, wrong.join('; ')).toEqual([]);
});

it.each([
  ['0.368 12 (the remark is not read)', '0.36787944 12 7', true],
  ['2.08e-8, … true', 'Float64Array(1) [ 2.0833e-8 ] 5 6 true', true],
  ['0.366', '0.36787944', false],
  ['12 0.368', '0.36787944 12', false],
  ['13', '12', false],
  ['true', 'false', false],
  ['near cos 1', '0.5403', false],
  ['… (no value at all)', '1', false],
  ['1', '', false],
])('compares the comment "%s" with the output "%s"', (comment, output, agrees) => {
  expect(printsAsClaimed(comment, output)).toBe(agrees);
});

const proseOf = (file) => readFileSync(file, 'utf8').replace(/^```[\s\S]*?^```$/gm, '');
const anchorsOf = (file) =>
  [...proseOf(file).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\d_ -]/gu, '')
      .replaceAll(' ', '-'),
  );

it.each(pages)('%s links only to files and headings that exist', (page) => {
  const text = proseOf(repository + page).replace(/`[^`]*`/g, '');
  const broken = [...text.matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].filter(
    ([, path, anchor]) => {
      const file = path ? join(repository, dirname(page), path) : repository + page;
      return !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor));
    },
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});

describe('the names of functions and types in the manual', () => {
  const { exported, members, declared } = sourceNames();
  /** Names from SUNDIALS, SciPy, MATLAB, inversify, the language and mathematics. */
  const FOREIGN =
    /^((ARK|ERK|MRI|SPRK|LSRK|SUN|CV|IDA|MPI).*|(Splitting|Forcing)Step.*|OdeSolution|Radau|Container(Module)?|when[A-Z].*|to[A-Z].*|getAll|(re|un)?bind|Worker|sin|cos|exp|log|sqrt|max|min)$/;

  it.each(pages.filter((page) => page !== 'docs/api.md'))('%s are exported', (page) => {
    const text = readFileSync(repository + page, 'utf8');
    const ownCode = new Set(
      text
        .match(/^```[\s\S]*?^```$/gm)
        ?.join()
        .match(/\w+/g),
    );
    // A name at the start of a code span, if it has both cases of letters or is called.
    const names = [...proseOf(repository + page).matchAll(/`([^`]*)`/g)].flatMap(
      ([, span]) => /^(?:[A-Z][a-z]\w+|[a-z]+[A-Z]\w+|[a-z]{3,}(?=\())\b/.exec(span) ?? [],
    );
    const known = page === 'docs/architecture.md' ? declared : members;
    const missing = [...new Set(names)].filter(
      (name) =>
        ![exported, known, ownCode].some((set) => set.has(name)) &&
        !(name in globalThis || FOREIGN.test(name)),
    );
    expect(missing, missing.join(', ')).toEqual([]);
  });
});
