// One run of tsc. Bundling the declarations entry by entry would take minutes, and gigabytes.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { posix } from 'node:path';

/** fast-check is optional, and TypeScript's `node10` resolution cannot find inversify's types. */
const MAY_BE_MISSING = /^import .* from '(fast-check|inversify)';$/gm;

/** Writes `outDir/NAME/src/**.d.ts` for the named packages, and for those that they import. */
export function emitDeclarations(names, outDir) {
  const project = 'out/declarations.json';
  const compilerOptions = {
    noEmit: false,
    noCheck: true,
    declaration: true,
    emitDeclarationOnly: true,
    rootDir: '../packages',
    outDir: `../${outDir}`,
  };
  const include = names.map((name) => `../packages/${name}/src`);
  rmSync(outDir, { recursive: true, force: true });
  mkdirSync('out', { recursive: true });
  writeFileSync(project, JSON.stringify({ extends: '../tsconfig.json', compilerOptions, include }));
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '-p', project], { stdio: 'inherit' });
  rewriteDeclarations(outDir, (text) => text.replace(MAY_BE_MISSING, '// @ts-ignore\n$&'));
}

function rewriteDeclarations(outDir, rewrite) {
  const files = readdirSync(outDir, { recursive: true }).filter((file) => file.endsWith('.d.ts'));
  for (const file of files.map((each) => each.replaceAll('\\', '/'))) {
    writeFileSync(`${outDir}/${file}`, rewrite(readFileSync(`${outDir}/${file}`, 'utf8'), file));
  }
}

/** Turns imports of one package by another into paths, for the bundle that holds them all. */
export function linkDeclarations(outDir) {
  rewriteDeclarations(outDir, (text, file) =>
    text.replace(/(?<=['"])@gnomon-ode\/(\w+)(?:\/(\w+))?(?=['"])/g, (_, name, entry = 'index') => {
      const target = `${name}/src/${entry === 'node' ? 'node/index' : entry}.js`;
      return `./${posix.relative(posix.dirname(file), target)}`;
    }),
  );
}
