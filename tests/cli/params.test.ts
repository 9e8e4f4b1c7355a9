import { InputError } from 'gnomon-ode';
import { describe, expect, it } from 'vitest';
import { sweep } from '../../packages/cli/src/commands/flags.js';
import { readForcing } from '../../packages/cli/src/files/forcing.js';
import { setParam } from '../../packages/study/src/params.js';
import { csvRows, workspace } from './command.js';

const { text, write, run, succeed } = workspace({
  // y = a / (1 + k a t), which blows up before t = 2 if k a is below −1/2.
  'decay.mjs': `export default { params: { k: 1, a: 1 }, y0: (p) => [p.a], tspan: [0, 2],
    rhs: (t, y, ydot, p) => { ydot[0] = -p.k * y[0] ** 2; } };
    export const options = { rtol: 1e-9, onStep: (t, y, p) => p.k };`,
  'circle.mjs': `export default { y0: [1, 0, 7], tspan: [0, 7], names: ['x', 'v', 'c'], rhs: (t, y) => [y[1], -y[0], 0] };`,
});
const near = (rows: number[][]) => rows.map((row) => row.map((x) => expect.closeTo(x, 6)));

describe('a parameter', () => {
  class Rates {
    k = 1;
    twice() {
      return 2 * this.k;
    }
  }
  const params = { k: 1, on: true, label: 'a', list: [1, 2], rates: new Rates(), rain: (t) => t };
  const set = (name: string, value: string) =>
    setParam({ tspan: [0, 1], params }, name, value).params as never as typeof params;

  it('keeps the kind of the value that it replaces, and leaves the original alone', () => {
    expect([set('k', '−2e3').k, set('on', 'false').on, set('label', '12').label]).toEqual([
      -2000,
      false,
      '12',
    ]);
    expect([set('list', '3,4').list, set('list.1', '5').list]).toEqual([
      [3, 4],
      [1, 5],
    ]);
    expect([set('rates.k', '4').rates.twice(), set('rain', '3').rain(1)]).toEqual([8, 3]);
    expect([params.k, params.list, params.rates.k]).toEqual([1, [1, 2], 1]);
  });

  it.each([
    ['k', '2,5', /params.k.*one number/],
    ['k', '', /one number/],
    ['list', '1,2,3', /2 numbers/],
    ['on', 'yes', /true or false/],
    ['rian', '1', /Did you mean "rain"/],
    ['k.x', '1', /no "x" to set/],
  ])('refuses %s=%s', (name, value, cause) => expect(() => set(name, value)).toThrow(cause));
});

describe.concurrent('solve', () => {
  it('sets params, also for an initial state that depends on them', async () => {
    const rows = csvRows(await succeed('solve decay.mjs --param k=3 --param a=2 --save-at end'));
    expect(rows).toEqual(near([[2, 2 / 13]]));
  });

  it('takes forcing from a file, between samples as the series that it replaces', async () => {
    write('short.csv', 'hour;rain\n0;0\n5;1,5\n8;0\n');
    const { stdout, stderr } = await run(
      'solve reservoir.ts --forcing short.csv --rtol 1e-9 --save-at end',
    );
    expect(csvRows(stdout)).toEqual(near([[48, 15 * (1 - Math.exp(-0.3)) * Math.exp(-4)]]));
    expect(stderr).toMatch(/warning: short.csv: its times, 0 to 8, do not cover the span 0 to 48/);
  });

  it("follows the file's saveEvery up to the event that ends an endless span", async () => {
    write(
      'fall.mjs',
      `export default { y0: [1], tspan: [0, Infinity], rhs: () => [-0.4] };
      export const options = { saveEvery: 1, events: [{ when: (t, y) => y[0], terminal: true }] };`,
    );
    const rows = csvRows(await succeed('solve fall.mjs --plot fall.svg'));
    expect(rows.slice(0, 3)).toEqual(
      near([
        [0, 1],
        [1, 0.6],
        [2, 0.2],
      ]),
    );
    expect(csvRows(await succeed('solve fall.mjs --save-at end'))).toEqual(near([[2.5, 0]]));
  });

  it('draws a circle in the phase plane', async () => {
    await succeed('solve circle.mjs --phase x,v --save-at end');
    const path = /aria-label="line"[^>]*>\s*<path d="([^"]*)/.exec(text('circle-phase.svg'))[1];
    const points = [...path.matchAll(/([\d.]+),([\d.]+)/g)];
    const [xs, ys] = [1, 2].map((k) => {
      const pixels = points.map((point) => Number(point[k]));
      const [low, high] = [Math.min(...pixels), Math.max(...pixels)];
      return pixels.map((pixel) => (2 * pixel - low - high) / (high - low));
    });
    expect(xs.length).toBeGreaterThan(200);
    expect(Math.max(...xs.map((x, i) => Math.abs(Math.hypot(x, ys[i]) - 1)))).toBeLessThan(0.01);
  });

  it('prints a warning on standard error, even if quiet, and keeps it in JSON', async () => {
    write('slip.mjs', 'export default { y0: [1], tspan: [0, 1], rhs: () => [1], args: [2] };');
    const { status, stdout, stderr } = await run('solve slip.mjs --quiet --format json');
    const [{ code }] = JSON.parse(stdout).warnings;
    expect([status, stderr]).toEqual([
      0,
      expect.stringMatching(`^warning: ${code} at t = 0: .*ignores.*\n$`),
    ]);
  });
});

describe.concurrent('a sweep', () => {
  it('has even, logarithmic or listed values', () => {
    expect(sweep('k=0:0.4:5').values).toEqual([0, 0.1, 0.2, 0.3, 0.4]);
    expect(sweep('k=1e-2:10:4:log').values).toEqual([0.01, 0.1, 1, 10]);
    expect(sweep('k=5,-1').values).toEqual([5, -1]);
    for (const bad of ['k', 'k=1:2', 'k=1:2:0.1', 'k=1:2:1', 'k=0:1:3:log', 'k=1:2:3:4']) {
      expect(() => sweep(bad), bad).toThrow(/Write it|count must|positive ends/);
    }
  });

  it('gives one table in order, and one plot', async () => {
    const table = await succeed(
      'solve decay.mjs --param k=2 --sweep a=1:5:5 --threads 2 --save-at 1,2 -p a.svg',
    );
    expect(table).toMatch(/^a,t,y0\n/);
    const exact = [1, 2, 3, 4, 5].flatMap((a) => [1, 2].map((t) => [a, t, a / (1 + 2 * a * t)]));
    expect(csvRows(table)).toEqual(near(exact));
    expect(text('a.svg')).toMatch(/>a = 5<[^]*at the end/);
  });

  it('keeps the other runs when one fails, and names that one', async () => {
    const { status, stdout, stderr } = await run('solve decay.mjs --sweep k=1,-1,2 --threads 1');
    expect(csvRows(stdout)).toEqual(
      near([
        [1, 2, 1 / 3],
        [2, 2, 1 / 5],
      ]),
    );
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/1 of 3 runs failed.\n {2}k = -1: /),
    ]);
  });

  it('leaves the output alone if the parameter does not exist', async () => {
    write('kept.csv', 'old');
    const { status, stderr } = await run('solve decay.mjs --sweep K=1,2 --threads 1 -o kept.csv');
    expect([status, text('kept.csv'), stderr]).toEqual([
      2,
      'old',
      expect.stringMatching(/Did you mean "k"/),
    ]);
  });
});

describe('a forcing file', () => {
  const read = (file: string, anyLabel = false) => {
    const { times, columns } = readForcing(Buffer.from(file), 'f.csv', ['rain'], anyLabel);
    return [[...times], [...columns.get('rain')]];
  };
  const SERIES = [
    [0, 1.5],
    [2, -0.25],
  ];

  it.each([
    't,rain\n0,2\n1.5,-0.25\n',
    'Station 7, 2024\n\nRain (mm),note,Time (h)\n2,wet,0\n-0.25,,1.5\n',
    'day;wind;rain\nd;m/s;mm\n0;NA;2\n1,5;3;-0,25\n;;\n',
    '"","t","rain"\n"1",0,2\n"2",1.5,-0.25\n',
    '# t rain\n0 2\n1.5 -0.25\n',
  ])('is read from %j', (file) => expect(read(file)).toEqual(SERIES));

  it.each(['0,2\n1.5,-0.25\n', 'hour,mm\n0,2\n1.5,-0.25\n'])('needs a name for %j', (file) => {
    expect(read(file, true)).toEqual(SERIES);
    expect(() => read(file)).toThrow(/no column named rain.*NAME=FILE/);
  });

  it.each([
    ['t,rain\n', /no rows/],
    ['t,rain\n0,\n1,2\n', /line 2: a value is missing/],
    ['t,rain\n0,NA\n1,2\n', /line 2: "NA" is not a finite number/],
    ['t,rain\n0,1\n0,2\n', /line 3: .*must increase/],
    ['date,rain\n2024-01-01,1\n2024-01-02,2\n', /line 2: .*is a date/],
    ['t,rain\n0,1,5\n1,2,5\n', /more values in a row/],
    ['t;rain\n0;1.000\n1;2\n', /ambiguous/],
    ['t\train\n0\t1,5\n3.000\t2\n', /"1,5" has a comma, but "3.000"/],
    ['t,rain,rain\n0,1,2\n', /occurs twice/],
    ['t,rain\n0,1\nTotal,1\n', /line 3: "Total"/],
  ])('is refused for %j, with the cause', (file, cause) => {
    expect(() => read(file)).toThrow(InputError);
    expect(() => read(file)).toThrow(cause);
  });
});
