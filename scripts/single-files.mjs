// Builds that hold everything they need in one file. Each returns esbuild's account of its inputs.
import { readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { build } from 'esbuild';

async function bundle(settings) {
  const banner = { js: '// Includes third-party code: see THIRD-PARTY-NOTICES.md.' };
  const shared = { bundle: true, target: 'es2022', metafile: true, logLevel: 'error', banner };
  return (await build({ ...shared, minifyWhitespace: true, lineLimit: 200, ...settings })).metafile;
}

/** The copy of inversify that the loader under Node falls back on. */
export function buildInversifyCopy(outDir) {
  const entryPoints = ['packages/gnomon/src/inversify/eager.ts'];
  return bundle({ entryPoints, outfile: `${outDir}/inversify-copy.cjs`, format: 'cjs' });
}

/** The main entry, for a page that has no bundler. */
export function buildForBrowsers() {
  const entryPoints = ['dist/gnomon.js'];
  return bundle({ entryPoints, outfile: 'dist/browser.js', format: 'esm', minifySyntax: true });
}

/**
 * CommonJS, for Jest, which by default loads no ES modules. All entries share one file, so that a
 * class exists once, and each is evaluated when it is first required. A Node that can require ES
 * modules never takes these files, since it matches the export condition `module-sync` first.
 */
export function buildCommonJs() {
  const { exports } = JSON.parse(readFileSync('package.json', 'utf8'));
  const entries = Object.values(exports).filter((entry) => entry.require);
  const names = entries.map((entry) => basename(entry.default, '.js'));
  entries.forEach(({ require, types }, k) => {
    writeFileSync(require.default, `module.exports = require('./commonjs.cjs').${names[k]}();\n`);
    const declarations = types.replace('./dist/', './').replace(/d\.ts$/, 'js');
    // Under `module: node16`, TypeScript objects to CommonJS that names an ES module.
    writeFileSync(require.types, `// @ts-ignore\nexport * from '${declarations}';\n`);
  });
  const contents = names.map((name) => `exports.${name} = () => require('./${name}.js');`);
  return bundle({
    stdin: { contents: contents.join('\n'), resolveDir: 'dist' },
    outfile: 'dist/commonjs.cjs',
    format: 'cjs',
    platform: 'node',
    external: ['koffi'],
    define: { 'import.meta.url': '__urlOfThisFile' },
    banner: {
      js: `// Includes third-party code: see THIRD-PARTY-NOTICES.md.
'use strict';
const __urlOfThisFile = require('node:url').pathToFileURL(__filename).href;`,
    },
  });
}
