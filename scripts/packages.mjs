import { existsSync, readdirSync, readFileSync } from 'node:fs';

const root = new URL('..', import.meta.url);

/** Entry points beside a package's index, by the name that they are built under. */
const FURTHER_ENTRIES = {
  gnomon: {
    node: 'node/index.ts',
    'inversify-eager': 'inversify/eager.ts',
    'inversify-lazy': 'inversify/lazy.ts',
  },
  cli: { bin: 'bin.ts' },
  parallel: { 'parallel-worker': 'parallel-worker.ts' },
};

export const publishedPackages = readdirSync(new URL('packages', root)).filter(
  (name) => !JSON.parse(readFileSync(new URL(`packages/${name}/package.json`, root))).private,
);

/** A package's entry files from the repository's root, with its index built as `indexName`. */
export function entriesOf(name, indexName, more = {}) {
  const entries = Object.entries({ [indexName]: 'index.ts', ...FURTHER_ENTRIES[name], ...more })
    .map(([entry, file]) => [entry, `packages/${name}/src/${file}`])
    .filter(([, file]) => existsSync(new URL(file, root)));
  return Object.fromEntries(entries);
}

export const bundleSettings = {
  config: false,
  silent: true,
  format: 'esm',
  target: 'es2022',
  external: ['koffi', '#inversify'],
  splitting: true,
  removeNodeProtocol: false,
  clean: true,
};
