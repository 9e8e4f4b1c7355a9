import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { promisify } from 'node:util';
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
  const faults: string[] = [];

  beforeAll(async () => {
    expect(chromiumPath, 'chromium on the PATH').toBeDefined();
    const vite = `${repository}node_modules/vite/bin/vite.js`;
    const build = [vite, 'build', root, '--outDir', outDir, '--emptyOutDir'];
    [browser] = await Promise.all([launchChromium(), promisify(execFile)(process.execPath, build)]);
    const address = { host: '127.0.0.1', port: 0 };
    server = await preview({ root, base: '/a/folder/', build: { outDir }, preview: address });
    const [url] = server.resolvedUrls.local;
    page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
    page.setDefaultTimeout(100_000);
    page.on('pageerror', (error) => faults.push(error.message));
    page.on('request', (request) => {
      if (!request.url().startsWith(url) && !request.url().startsWith('data:'))
        faults.push(request.url());
    });
    await page.goto(url);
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
    await page.screenshot({ path: `${outDir}.png` });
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
    expect(await finished()).toBe('Failed <b>too late</b>');
    expect(await labels('solution')).toContain(name);
    expect(await page.locator('.results img, .results b').count()).toBe(0);
    await enter('source', 'export default {\n  y0: [1 2] };');
    expect(await finished()).toMatch(/^Failed .*\(2:\d+\)/);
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
