import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterEach, expect, it, vi } from 'vitest';
import { codeBlocks, pages, repository } from './support/doc-blocks.js';

afterEach(() => vi.restoreAllMocks());

it.each(codeBlocks('ts'))('runs the program at $page:$line', async ({ id, code }) => {
  const printed = [];
  for (const method of ['log', 'table'] as const) {
    vi.spyOn(console, method).mockImplementation((...values) => printed.push(values.join(' ')));
  }
  const file = `${repository}out/docs/${id}.ts`;
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, code);
  await import(file);
  expect(printed.join('\n')).not.toMatch(/NaN|undefined/);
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
