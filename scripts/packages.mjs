import { build } from 'esbuild';
import { appendFileSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';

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

/**
 * Third-party code that is copied into a package's build. The Node entry of jsonc-parser is a UMD
 * module, which would break users' own bundles for Node, so we ship its ES module instead.
 */
const COPIED = { tableaus: ['jsonc-parser'] };

/** Writes the licences of the third-party code in the named packages into their build. */
export function writeNotices(names, outDir) {
  const notices = names
    .flatMap((name) => COPIED[name] ?? [])
    .map(
      (each) => `# ${each}\n\n${readFileSync(new URL(`node_modules/${each}/LICENSE.md`, root))}`,
    );
  if (notices.length > 0) writeFileSync(`${outDir}/THIRD-PARTY-NOTICES.md`, notices.join('\n'));
}

/**
 * Builds the one-file copy of inversify that the loader under Node falls back on, and adds the
 * licences of its packages to the notices.
 */
export async function buildInversifyCopy(outDir) {
  const { metafile } = await build({
    entryPoints: ['packages/gnomon/src/inversify/eager.ts'],
    outfile: `${outDir}/inversify-copy.cjs`,
    bundle: true,
    format: 'cjs',
    target: 'es2022',
    minifyWhitespace: true,
    metafile: true,
  });
  const folders = Object.keys(metafile.inputs).flatMap(
    (file) => file.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? [],
  );
  for (const folder of new Set(folders)) {
    const name = folder.split('node_modules/').at(-1);
    const licence = readFileSync(`${folder}/LICENSE`);
    appendFileSync(`${outDir}/THIRD-PARTY-NOTICES.md`, `\n# ${name}\n\n${licence}`);
  }
}

export const bundleSettings = {
  config: false,
  silent: true,
  format: 'esm',
  target: 'es2022',
  external: ['koffi', '#inversify'],
  noExternal: Object.values(COPIED).flat(),
  splitting: true,
  removeNodeProtocol: false,
  clean: true,
};
