import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const repository = fileURLToPath(new URL('../../', import.meta.url));

export const pages = [
  'README.md',
  ...readdirSync(`${repository}docs`)
    .filter((file) => file.endsWith('.md'))
    .map((file) => `docs/${file}`),
];

/** The fenced blocks in the README and the manual: those of one language, or all. */
export function codeBlocks(language?: string) {
  return pages.flatMap((page) => {
    const text = readFileSync(repository + page, 'utf8');
    return [...text.matchAll(/^```(\w*)\n([\s\S]*?)^```$/gm)]
      .filter((match) => language === undefined || match[1] === language)
      .map((match) => {
        const line = text.slice(0, match.index).split('\n').length;
        const id = `${page.replace(/\W/g, '-')}-${line}`;
        return { page, line, id, language: match[1], code: match[2] };
      });
  });
}
