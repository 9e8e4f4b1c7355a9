import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';

/** A suite prints its tables and returns its headline figures. */
type Suite = (args: string[]) => object | Promise<object>;

const folder: URL = new URL('./suites/', import.meta.url);
const suites: string[] = readdirSync(folder).map((file) => file.replace(/\.[jt]s$/, ''));
const { values, positionals } = parseArgs({
  options: { json: { type: 'boolean' } },
  allowPositionals: true,
});
const [name = 'core', ...args] = positionals;

if (suites.includes(name)) {
  console.log(`${name}: Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}`);
  const suite = (await import(new URL(`${name}.js`, folder).href)) as { default: Suite };
  const figures = await suite.default(args);
  if (values.json) console.log(JSON.stringify(figures));
} else {
  console.error(`Usage: npm run bench -- [${suites.join(' | ')}] [--json]`);
  process.exitCode = 2;
}
