import { readdirSync, readFileSync } from 'node:fs';
import { defineConfig } from 'tsup';

const published: string[] = readdirSync('packages').filter(
  (name) => !JSON.parse(readFileSync(`packages/${name}/package.json`, 'utf8')).private,
);

/** One entry for each package. They share chunks, so that a class exists once. */
export default defineConfig({
  entry: Object.fromEntries(published.map((name) => [name, `packages/${name}/src/index.ts`])),
  format: 'esm',
  target: 'es2022',
  splitting: true,
  removeNodeProtocol: false,
  external: ['koffi', 'fast-check'],
  dts: true,
  clean: true,
});
