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

it.each(pages)('%s links only to files that exist', (page) => {
  const text = readFileSync(repository + page, 'utf8').replace(/^```[\s\S]*?^```$|`[^`]*`/gm, '');
  const targets = [...text.matchAll(/\]\((?!https?:|#)([^)#]+)[^)]*\)/g)].map((match) => match[1]);
  expect(targets.filter((target) => !existsSync(join(repository, dirname(page), target)))).toEqual(
    [],
  );
});
