import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { deflateSync } from 'node:zlib';
import type { Browser, Page } from 'playwright-core';
import { preview, type PreviewServer } from 'vite';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { repository } from '../support/doc-blocks.js';
import { chromiumPath, launchChromium } from './chromium.js';

const root = `${repository}packages/playground`;
const outDir = `${repository}out/playground`;

function drivePlayground() {
  let server: PreviewServer;
  let browser: Browser;
  let page: Page;
  let url: string;
  const faults: string[] = [];

  /** Opens an address as a new visitor, who has nothing stored. */
  async function visit(address: string) {
    await page?.close();
    page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
    page.setDefaultTimeout(100_000);
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('request', (request) => {
      if (![url, 'data:', 'blob:'].some((start) => request.url().startsWith(start)))
        faults.push(request.url());
    });
    await page.goto(address);
  }

  beforeAll(async () => {
    expect(chromiumPath, 'chromium on the PATH').toBeDefined();
    const vite = `${repository}node_modules/vite/bin/vite.js`;
    const build = [vite, 'build', root, '--outDir', outDir, '--emptyOutDir'];
    // Under vitest's NODE_ENV, vite would make a development build, which users never get.
    const env = { ...process.env, NODE_ENV: 'production' };
    [browser] = await Promise.all([
      launchChromium(),
      promisify(execFile)(process.execPath, build, { env }),
    ]);
    const address = { host: '127.0.0.1', port: 0 };
    server = await preview({ root, base: '/a/folder/', build: { outDir }, preview: address });
    [url] = server.resolvedUrls.local;
    await visit(url);
  }, 300_000);
  afterEach(() => expect(faults.splice(0)).toEqual([]));
  afterAll(async () => {
    await browser?.close();
    await server?.close();
  });

  const finished = async () => {
    await page.waitForSelector('#progress', { state: 'hidden' });
    return `${await page.textContent('#status')} ${await page.textContent('#error')}`.trim();
  };
  const labels = (id: string) => page.locator(`#${id} text`).allTextContents();
  const facts = async (id: string) => {
    const [names, values] = ['dt', 'dd'].map((tag) =>
      page.locator(`#${id} ${tag}`).allTextContents(),
    );
    const texts = await values;
    return Object.fromEntries((await names).map((name, k) => [name, texts[k]]));
  };
  const count = (text: string) => Number(text.replaceAll(',', ''));
  const enter = async (editor: string, text: string) => {
    await page.click(`#${editor} .cm-content`);
    await page.keyboard.press('ControlOrMeta+A');
    await page.keyboard.insertText(text);
    await page.keyboard.press('Control+Enter');
  };

  const downloaded = async (button: string) => {
    const [file] = await Promise.all([page.waitForEvent('download'), page.click(button)]);
    return readFileSync(await file.path(), 'utf8');
  };
  const slider = (name: string) => `[type=range][aria-label="${name}"]`;
  const box = (name: string) => `[aria-label="Value of ${name}"]`;
  const decay = `export default { y0: [1, 0], tspan: [0, 1], names: ['a', 'b, µg'],
    params: { rates: { k: 2 } }, rhs: (t, y, out, { rates }) => [-rates.k * y[0], rates.k * y[0]] };
    export const options = { saveEvery: 0.25, rtol: 1e-9 };`;
  const expectDecayAtRate = async (k: number) => {
    const [header, ...rows] = (await downloaded('#csv')).trim().split('\n');
    expect(header).toBe('t,a,"b, µg"');
    const table = rows.map((row) => row.split(',').map(Number));
    expect(table.map(([t]) => t)).toEqual([0, 0.25, 0.5, 0.75, 1]);
    for (const [t, a] of table) expect(a).toBeCloseTo(Math.exp(-k * t), 6);
  };

  it('solves a problem on opening, and again with another method and tolerance', async () => {
    expect(await finished()).toBe('Done');
    expect(await labels('solution')).toEqual(expect.arrayContaining(['t', 'x', 'y', 'z']));
    expect(await labels('step-sizes')).toContain('step size');
    expect(await facts('statistics')).not.toHaveProperty('Jacobians');
    await page.selectOption('#method', 'rodas5p');
    await finished();
    const before = await facts('statistics');
    expect(before).toHaveProperty('Jacobians');
    await page.selectOption('#rtol', '1e-3');
    await finished();
    expect(count((await facts('statistics')).steps)).toBeLessThan(count(before.steps) / 2);
  });

  it('draws the butterfly, and redraws it while a slider is still held', async () => {
    await page.click('#reset');
    await finished();
    expect(await labels('phase')).toEqual(expect.arrayContaining(['x', 'z']));
    await page.screenshot({ path: `${outDir}.png` });
    const { x, y, width, height } = await page.locator(slider('rho')).boundingBox();
    await page.mouse.move(x + width / 2, y + height / 2);
    await page.mouse.down();
    for (const share of [0.3, 0.1]) {
      const before = await page.innerHTML('#phase');
      await page.mouse.move(x + share * width, y + height / 2, { steps: 3 });
      expect(await finished()).toBe('Done');
      expect(await page.innerHTML('#phase')).not.toBe(before);
    }
    await page.mouse.up();
    // Below rho = 24, the orbit settles at z = rho - 1.
    const last = (await downloaded('#csv')).trim().split('\n').at(-1).split(',');
    expect(Number(last[3])).toBeCloseTo(Number(await page.inputValue(box('rho'))) - 1, 3);
    await page.selectOption('#phase-y', 'y');
    const svg = await downloaded('#phase + button');
    expect(svg).toMatch(/^<svg [^>]*xmlns="http:\/\/www.w3.org\/2000\/svg"/);
    expect(svg).toContain('>y</text>');
    expect(svg).not.toContain('>z</text>');
  });

  it('keeps edits, sliders and menus through a reload and a visit to another problem', async () => {
    await enter('source', decay);
    await finished();
    await page.fill(slider('rates.k'), '3');
    await page.selectOption('#method', 'rodas5p');
    await page.selectOption('#problem', 'reservoir');
    await page.selectOption('#problem', 'lorenz');
    await page.reload();
    expect(await finished()).toBe('Done');
    expect(await page.inputValue('#method')).toBe('rodas5p');
    await expectDecayAtRate(3);
    // A value that is edited in the text overrules the slider.
    await enter('source', decay.replace('k: 2', 'k: 5'));
    await finished();
    expect(await page.inputValue(box('rates.k'))).toBe('5');
    await expectDecayAtRate(5);
  });

  it('runs the code of a share link only after the visitor agrees, and in a worker', async () => {
    await enter('source', `${decay} console.log('document is ' + typeof document);`);
    await finished();
    await page.fill(box('rates.k'), '7');
    await page.click('#share');
    await page.waitForSelector('#link');
    const link = await page.inputValue('#link');
    await visit(link);
    const printed: string[] = [];
    page.on('console', (message) => printed.push(message.text()));
    let workers = 0;
    page.on('worker', () => workers++);
    await page.reload();
    await page.waitForSelector('#consent');
    expect(await page.textContent('#source')).toContain('typeof document');
    await page.click('#run');
    await page.keyboard.press('Control+Enter');
    await page.selectOption('#vectors', 'plain');
    await page.click('text=Compare methods');
    await page.click('[role=tab][data-tab=solve]');
    expect(await finished()).toBe('Not run');
    expect([workers, printed, await page.evaluate(() => localStorage.length)]).toEqual([0, [], 0]);
    await page.screenshot({ path: `${outDir}-shared.png` });
    await page.click('#agree');
    expect(await finished()).toBe('Done');
    expect(printed).toEqual(['document is undefined']);
    await page.reload();
    expect(await finished()).toBe('Done');
    await expectDecayAtRate(7);
    await page.goto(link.slice(0, -20));
    await page.waitForSelector('#bad-link');
    expect(await page.inputValue('#problem')).toBe('lorenz');
  });

  it('opens a link in the first format', async () => {
    const adjustments = [{ name: 'rates.k', from: 2, to: 0.5 }];
    const json = JSON.stringify({ version: 1, source: decay, menus: {}, adjustments, phase: [] });
    await page.goto(`${url}#share=${deflateSync(json).toString('base64url')}`);
    await page.click('#agree');
    expect(await finished()).toBe('Done');
    await expectDecayAtRate(0.5);
  });

  it('imports every subpath that does not need Node, and shows warnings', async () => {
    const { exports } = JSON.parse(readFileSync(`${repository}package.json`, 'utf8'));
    const names = Object.keys(exports)
      .filter((path) => !/node|parallel|cli|package|browser/.test(path))
      .map((path) => `gnomon-ode${path.slice(1)}`);
    await enter(
      'source',
      `${names.map((name) => `import '${name}';`).join(' ')}
       import { compile } from 'gnomon-ode/compile';
       import { linePlot } from 'gnomon-ode/plots';
       if (!linePlot({ series: [{ x: [0, 1], y: [0, 1] }] }).includes('<path')) throw Error('no plot');
       export default compile({ y0: [1, 0], tspan: [0, 1], names: ['a', 'b, µg'], params: { k: 2 },
         rhs(t, y, out, p) { out[0] = -p.k * y[0]; out[1] = p.k * y[0]; } });
       export const options = { saveEvery: 0.25, rtol: 1e-9 };`,
    );
    expect(await finished()).toBe('Done');
    await page.fill(slider('k'), '1');
    await finished();
    await expectDecayAtRate(1);
    await enter(
      'source',
      `export default { y0: [1, 2, 3], tspan: [0, 1], rhs(t, y, out) { out = [1, 1, 1]; } };
       export const plot = { phase: [2, 1] };`,
    );
    expect(await finished()).toBe('Done');
    expect(await page.innerText('#warnings')).toMatch(/^Warning: .*assigns a new array/);
    expect([await page.inputValue('#phase-x'), await page.inputValue('#phase-y')]).toEqual([
      'y2',
      'y1',
    ]);
  });

  it.each([
    ['const a = 1;\nconst a = 2;', /^Failed Line 2: .*already been declared/],
    ["\n\nimport 'gnomon-ode/node';", /^Failed Line 3: .*need Node/],
    ['export default {\n y0: [1],\n tspan: [0],\n rhs: () => [0] };', /^Failed Line 3: .*tspan/],
  ])('gives the line of the mistake in %j', async (source, message) => {
    await enter('source', source);
    expect(await finished()).toMatch(message);
  });

  it('fits a phone, and animates a field in one dimension', async () => {
    await page.setViewportSize({ width: 390, height: 844 });
    for (const problem of ['lorenz', 'flame-front']) {
      await page.selectOption('#problem', problem);
      expect(await finished()).toBe('Done');
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
      await page.screenshot({ path: `${outDir}-phone-${problem}.png`, fullPage: true });
    }
    await page.fill('#frame', '0');
    expect((await labels('profile')).join()).toMatch(/at t = 0(,|$)/);
    const first = await page.innerHTML('#profile');
    await page.click('#play');
    await expect.poll(() => page.innerHTML('#profile'), { timeout: 100_000 }).not.toBe(first);
    await page.setViewportSize({ width: 1280, height: 800 });
  });

  it('takes fast steps inside slow ones on the multirate problem', async () => {
    await page.selectOption('#problem', 'two-speeds');
    expect(await finished()).toBe('Done');
    const statistics = await facts('statistics');
    expect(count(statistics['fast steps'])).toBeGreaterThan(2 * count(statistics.steps));
  });

  it('animates PIROCK in two dimensions, on SIMD vectors', async () => {
    await page.selectOption('#problem', 'spiral');
    const image = () => page.locator('#solution image').first().getAttribute('href');
    const first = await image();
    await expect.poll(image, { timeout: 100_000 }).not.toBe(first);
    expect(await finished()).toBe('Done');
    const statistics = await facts('statistics');
    expect(statistics.vectors).toBe('SIMD');
    expect(count(statistics['diffusion calls'])).toBeGreaterThan(3 * count(statistics.steps));
    await page.fill('#frame', '90');
    await page.locator('#frame').blur();
    expect(await labels('solution')).toContain('u at t = 9');
    await page.screenshot({ path: `${outDir}-field.png` });
  });

  it.each([
    ['simd', 'SIMD'],
    ['plain', 'plain'],
  ])('gets the exact solution of an edited problem on %s vectors', async (vectors, shown) => {
    // A wrong state makes the run fail.
    await enter(
      'source',
      `const n: number = 64;
       export default { y0: Array(n).fill(1), tspan: [0, 2],
         rhs: (t, y, ydot) => y.forEach((value, i) => (ydot[i] = -2 * t * i * value ** 2)) };
       export const options = { vectors: '${vectors}', rtol: 1e-9, onStep(t, y) {
         if (!y.every((value, i) => Math.abs(value * (1 + i * t * t) - 1) < 1e-6)) throw Error('wrong');
       } };`,
    );
    expect(await finished()).toBe('Done');
    expect((await facts('statistics')).vectors).toBe(shown);
  });

  it('keeps names and messages as text, and the solution up to a failure', async () => {
    const name = '</text><img src=x>&amp;';
    await enter(
      'source',
      `export default { y0: [1], tspan: [0, 9], names: ['${name}'],
         rhs(t) { if (t > 5) throw Error('<b>too late</b>'); return [Math.cos(9 * t)]; } };`,
    );
    expect(await finished()).toBe('Failed Line 2: <b>too late</b>');
    expect(await labels('solution')).toContain(name);
    expect(await page.locator('.results img, .results b').count()).toBe(0);
    await enter('source', 'export default {\n  y0: [1 2] };');
    expect(await finished()).toMatch(/^Failed Line 2: Unexpected token/);
    await page.click('#show-line');
    expect(await page.evaluate(() => `${getSelection()}`)).toBe('  y0: [1 2] };');
  });

  it('cancels a step that never ends', async () => {
    const started = page.waitForEvent('console');
    await enter(
      'source',
      `export default { y0: [1], tspan: [0, 1], rhs() { console.log('in'); for (;;); } };`,
    );
    await started;
    await page.click('#cancel');
    expect(await finished()).toBe('Cancelled');
    await expect.poll(() => page.workers().length, { timeout: 100_000 }).toBe(0);
  });

  it('compares methods', async () => {
    await enter(
      'source',
      `export default { y0: [1], tspan: [0, 1], rhs: (t, y) => [-y[0]] };
       export const options = { rtol: 1e-2 };`,
    );
    await page.click('text=Compare methods');
    expect(await finished()).toBe('Done');
    expect(await page.locator('#ranking tr').count()).toBeGreaterThan(8);
    const winner = await page.textContent('#ranking tr:nth-child(2) td:nth-child(2)');
    expect(await labels('work-precision')).toEqual(expect.arrayContaining([winner, 'time (ms)']));
  });

  it('checks a pasted table', async () => {
    await page.click('text=Check a table');
    await enter(
      'table-source',
      '{ "A": [[0, 0], ["1/2", "1/2"]], "b": ["1/2", "1/2"], "c": [0, 1] }',
    );
    expect(await finished()).toBe('Done');
    expect(await facts('orders')).toMatchObject({ Order: '2', Stability: 'A-stable' });
    expect(await labels('stability')).toContain('Re(hλ)');
    await enter('table-source', '{ "A": [[0]],\n "b": [1 }');
    expect(await finished()).toMatch(/^Failed .*bracket/);
  });
}

if (chromiumPath !== undefined || process.env.GNOMON_REQUIRE_ALL === '1') {
  describe('the playground in Chromium', drivePlayground);
} else {
  // Past the test runner, which hides the console of a test that passes.
  process.stderr.write(
    '\nThe browser tests were left out, as there is no chromium on the PATH.\n\n',
  );
}

it('offers every example problem', async () => {
  const { PROBLEMS } = await import('../../packages/playground/src/presets.js');
  const files = readdirSync(`${repository}examples/problems`).filter((file) =>
    file.endsWith('.ts'),
  );
  expect(
    Object.keys(PROBLEMS)
      .map((name) => `${name}.ts`)
      .sort(),
  ).toEqual(files.sort());
});
