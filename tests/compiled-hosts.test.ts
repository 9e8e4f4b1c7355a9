import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { beforeAll, describe, expect, it } from 'vitest';
import { chromiumPath, launchChromium } from './browser/chromium.js';
import { build } from './parallel/launch.js';
import { repository } from './support/doc-blocks.js';

const ran = (...backEnds: string[]) => backEnds.map((backEnd) => ({ isRight: true, backEnd }));

describe('a compiled problem solves in Node', () => {
  let folder: string;
  beforeAll(() => {
    folder = build('compiled', ['tests/compiled-program.ts', 'packages/parallel/src/index.ts']);
  });
  const run = (flags: string[], script: string) => {
    writeFileSync(`${folder}/main.mjs`, script);
    return JSON.parse(
      execFileSync(process.execPath, [...flags, `${folder}/main.mjs`], { encoding: 'utf8' }),
    );
  };
  const NO_CODE = ['--disallow-code-generation-from-strings'];
  const NO_WASM = 'delete globalThis.WebAssembly;';

  it.each([
    ['with no generated JavaScript', NO_CODE, '', ran('wasm', 'wasm')],
    ['with no WebAssembly', [], NO_WASM, ran('javascript', 'javascript')],
    ['with neither', NO_CODE, NO_WASM, ran('none', 'none')],
  ])('%s', (_, flags, preamble, expected) => {
    const script = `${preamble} const { default: heat } = await import('./compiled-program.js');
      console.log(JSON.stringify([heat(4), heat(90)]));`;
    expect(run(flags, script)).toEqual(expected);
  });

  it('on threads', () => {
    const script = `import { runEnsemble } from './index.js';
      const outcomes = await runEnsemble(new URL('./compiled-program.js', import.meta.url), [4, 90], { threads: 2 });
      console.log(JSON.stringify(outcomes.map(({ value, reason }) => value ?? String(reason))));`;
    expect(run([], script)).toEqual(ran('javascript', 'wasm'));
  });
});

const hasChromium = chromiumPath !== undefined || process.env.GNOMON_REQUIRE_ALL === '1';

it.runIf(hasChromium)(
  'a compiled problem solves in Chromium, minified',
  { timeout: 300_000 },
  async () => {
    const { outputFiles } = buildSync({
      entryPoints: [`${repository}tests/compiled-program.ts`],
      tsconfig: `${repository}tsconfig.json`,
      ...{ bundle: true, minify: true, write: false, globalName: 'program' },
    });
    const browser = await launchChromium();
    try {
      const page = await browser.newPage();
      await page.addScriptTag({ content: outputFiles[0].text });
      expect(await page.evaluate('[4, 90].map((size) => program.default(size))')).toEqual(
        ran('javascript', 'wasm'),
      );
    } finally {
      await browser.close();
    }
  },
);
