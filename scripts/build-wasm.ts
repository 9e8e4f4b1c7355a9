import { writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import asc from 'assemblyscript/asc';

const FLAGS: string = '-O3 --importMemory --runtime stub --enable simd --noAssert --use abort=';

/** The text of a TypeScript module that holds the compiled AssemblyScript file `source`. */
export async function embed(source: string): Promise<string> {
  let binary: Uint8Array | undefined;
  const { error, stderr } = await asc.main([source, '-o', 'out.wasm', ...FLAGS.split(' ')], {
    writeFile: (_name, contents) => {
      if (typeof contents !== 'string') binary = contents;
    },
  });
  if (error || !binary) throw new Error(`${source} does not compile:\n${stderr.toString()}`);
  return [
    `// Generated from assembly/${basename(source)} by scripts/build-wasm.ts.`,
    '',
    '/** A WebAssembly module, in base64. */',
    'export const BINARY: string =',
    `  '${Buffer.from(binary).toString('base64')}';`,
    '',
  ].join('\n');
}

if (process.argv[1] && import.meta.url === pathToFileURL(process.argv[1]).href) {
  const [source, target] = process.argv.slice(2);
  if (source && target) {
    writeFileSync(target, await embed(source));
  } else {
    console.error('Usage: npx tsx scripts/build-wasm.ts <assembly/source.ts> <target.ts>');
    process.exitCode = 2;
  }
}
