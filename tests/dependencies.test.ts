import { readdirSync, readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { publishedPackages } from '../scripts/packages.mjs';
import { repository } from './support/doc-blocks.js';

// In the checkout, an import of another package works whether it is declared or not.
it.each(publishedPackages)('%s declares the packages that it imports', (name) => {
  const folder = `${repository}packages/${name}`;
  const { dependencies } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
  const imported = readdirSync(`${folder}/src`, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.ts'))
    .flatMap(
      (file) =>
        readFileSync(`${folder}/src/${file}`, 'utf8').match(
          /(?<=(from |import\()')@gnomon-ode\/\w+/g,
        ) ?? [],
    );
  expect([...new Set(imported)].filter((each) => !dependencies?.[each])).toEqual([]);
});
