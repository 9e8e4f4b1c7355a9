import { once } from 'node:events';
import { existsSync, mkdirSync } from 'node:fs';
import { solve } from 'gnomon-ode';
import { describe, expect, it } from 'vitest';
import ball, { options as bounces } from '../../examples/problems/bouncing-ball.js';
import { BELL, csvRows, workspace } from './command.js';

const { path, write, bytes, text, start, run, succeed } = workspace({
  'bell.js': BELL,
  'blow-up.mjs': 'export default { y0: [1], tspan: [0, 2], rhs: (t, y) => [y[0] ** 2] };',
  'throws.ts': `const limit: number = 0.5;\nexport default { y0: [1], tspan: [0, 1],\n  rhs(t) { if (t > limit) throw new RangeError('too hot'); return [1]; } };`,
  'syntax.ts': 'export default {\n  y0: [1,, tspan };',
  'nothing.mjs': 'export const problem = {};',
  'async.mjs': 'export default { y0: [1], tspan: [0, 1], rhs: async () => [1] };',
  'kept.csv': 'precious',
});

describe.concurrent('solve', () => {
  it("streams the library's own rows, with t first, and says the rest on standard error", async () => {
    const { status, stdout, stderr } = await run('solve bouncing-ball.ts -m dop853 --rtol 1e-8');
    const { t, y } = solve(ball, { ...bounces, method: 'dop853', rtol: 1e-8 });
    expect([status, stdout.split('\n')[0]]).toEqual([0, 't,height,velocity']);
    expect(csvRows(stdout)).toEqual(t.map((time, k) => [time, ...y[k]]));
    expect(stderr).toMatch(/^Reached t = 15 .* 8 events\.\n$/);
  });

  it('writes JSON and NumPy files at even times', async () => {
    await succeed('solve bell.js --save-every 0.3 --rtol 1e-10 --set atol=1e-12 -o a.json');
    const { columns, rows, complete } = JSON.parse(text('a.json'));
    expect([columns, complete]).toEqual([['t', 'y0'], true]);
    expect(rows.map(([t]) => t)).toEqual([0, 0.3, 0.6, 0.9, 1.2, 1.5, 1.8, 2]);
    for (const [t, y] of rows) expect(y).toBeCloseTo(1 / (1 + t * t), 8);

    await succeed('solve bell.js --tspan 0,-3 --save-at -1,-3 -o a.npy');
    const file = bytes('a.npy');
    const data = 10 + file.readUInt16LE(8);
    expect([file.toString('latin1', 0, 8), data % 64]).toEqual(['\x93NUMPY\x01\x00', 0]);
    expect(file.toString('latin1', 10, data)).toMatch(/'<f8'.*False, 'shape': \(2, 2\), } *\n$/);
    expect(file.length).toBe(data + 32);
    for (const [i, value] of [-1, 0.5, -3, 0.1].entries()) {
      expect(file.readDoubleLE(data + 8 * i)).toBeCloseTo(value, 5);
    }
  });

  it('loads TypeScript with its neighbours, their data, packages and the library', async () => {
    mkdirSync(path('lib'));
    mkdirSync(path('node_modules/half'), { recursive: true });
    write('node_modules/half/index.js', 'module.exports = 0.5;');
    write('lib/rate.txt', '4');
    write(
      'lib/rate.ts',
      `import { readFileSync } from 'node:fs';
       export const rate: number = Number(readFileSync(new URL('rate.txt', import.meta.url)));`,
    );
    const source = `import { RetryStep, type Problem } from 'gnomon-ode';
      import half from 'half';
      import { rate } from './lib/rate.js';
      enum Entry { Amount }
      console.log('loading');
      export const options = { initialStep: 1, saveAt: 'end' };
      export default { y0: [await Promise.resolve(1)], tspan: [0, 1], rhs(t, y, ydot) {
        if (y[0] < 0) throw new RetryStep();
        ydot[Entry.Amount] = -half * rate * y[0];
      } } satisfies Problem;`;
    write('décroît.ts', Buffer.from(`\ufeff${source}`, 'utf16le'));
    expect(csvRows(await succeed('solve décroît.ts'))).toEqual([
      [1, expect.closeTo(Math.exp(-2), 5)],
    ]);
  });

  it('takes a method file and an initial state as a spreadsheet saves it, into u0 and v0', async () => {
    write(
      'spring.mjs',
      'export default { u0: [0], v0: [0], tspan: [0, 1], force: (t, u) => [-u[0]] };',
    );
    write('start.csv', Buffer.from('\ufeffStart\r\n\r\nv0;u0\r\n\u22120,5;2\r\n', 'utf16le'));
    const rows = csvRows(await succeed('solve spring.mjs --initial start.csv --method heun3.json'));
    expect(rows[0]).toEqual([0, 2, -0.5]);
    expect(rows.at(-1)[1]).toBeCloseTo(2 * Math.cos(1) - 0.5 * Math.sin(1), 5);
  });

  it('keeps names as text in CSV and SVG', async () => {
    const names = ['=1+1', ' @SUM(A1)', 'a;-b', '<b>&"c", d'];
    write(
      'names.mjs',
      `export default { y0: [1, 2, 3, 4], tspan: [0, 1], names: ${JSON.stringify(names)}, rhs: (t, y) => y };`,
    );
    await succeed('solve names.mjs -o names.csv -p names.svg');
    expect(text('names.csv').split('\n')[0]).toBe(`t,"'=1+1","' @SUM(A1)","a;-b","<b>&""c"", d"`);
    expect(text('names.svg')).toContain('>&lt;b&gt;&amp;"c", d</text>');
  });

  it('keeps the rows of a failed run, in a file that is still valid', async () => {
    const { status, stderr } = await run('solve blow-up.mjs -o blown.json');
    const { rows, complete } = JSON.parse(text('blown.json'));
    expect([status, complete]).toEqual([1, false]);
    expect(rows.at(-1)[0]).toBeCloseTo(1, 4);
    expect(stderr).toMatch(/^error: .* at t = /m);
  });

  it('names the line that threw, in place of a stack trace', async () => {
    const { status, stdout, stderr } = await run('solve throws.ts --fixed-step 0.125 -q');
    expect([status, stderr]).toEqual([1, 'error: throws.ts:3: RangeError: too hot\n']);
    expect(csvRows(stdout).map(([t]) => t)).toEqual([0, 0.125, 0.25, 0.375, 0.5]);
  });

  it.each([
    ['missing.ts', /missing.ts: cannot read it: no such file/],
    ['syntax.ts', /syntax.ts:2:\d+: Expected/],
    ['nothing.mjs', /no default export/],
    ['async.mjs', /async|promise/i],
    ['bell.js --method tsitoras5', /Did you mean "tsitouras5"/],
    ['bell.js --rtoll 1e-3', /Did you mean --rtol/],
    ['bell.js --rtol 0,001', /not a number/],
    ['bell.js --set fast.rTol=1', /fast.rTol: unknown field/],
    ['bell.js --fixed-step 1e-14', /--fixed-step: it means more than/],
    ['bell.js --initial kept.csv', /already an input/],
    ['bell.js --plot absent/a.svg', /--plot: cannot write/],
    ['bell.js --plot a.svg --shape 2x2', /do not fill 2 by 2 cells/],
    ['bell.js --resume heun3.json', /not a Gnomon checkpoint/],
  ])('refuses %s, and leaves an existing output alone', async (line, cause) => {
    const { status, stdout, stderr } = await run(`solve ${line} --out kept.csv`);
    expect(stderr).toMatch(cause);
    expect(stderr).not.toMatch(/^\s+at /m);
    expect([status, stdout, text('kept.csv')]).toEqual([2, '', 'precious']);
    expect(existsSync(path('a.svg'))).toBe(false);
  });

  it('stops quietly when its reader leaves', async () => {
    const { child, ended } = start('solve lorenz.ts --tspan 0,1e9 --max-steps 1e12');
    await once(child.stdout, 'data');
    child.stdout.destroy();
    expect(await ended).toMatchObject({ status: 0, stderr: '' });
  });
});
