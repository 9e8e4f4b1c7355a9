import { checkOrder, listMethods, parseMethodFile } from 'gnomon-ode';
import { describe, expect, it } from 'vitest';
import { search } from '../../packages/cli/src/commands/methods.js';
import { BELL, workspace } from './command.js';

const { write, text, run, succeed } = workspace();

describe.concurrent('methods', () => {
  it('lists the catalogue, and filters it', async () => {
    expect(JSON.parse(await succeed('methods --json'))).toEqual(listMethods());
    const table = await succeed('methods verner --family erk,dirk --min-order 8 --adaptive');
    expect(table.match(/^\S+/gm)).toEqual(['name', 'verner8', 'verner9']);
    const { status, stderr } = await run('methods --family rosenbrok');
    expect([status, stderr]).toEqual([2, expect.stringMatching(/Did you mean "rosenbrock"/)]);
  });

  it.each([
    ['dopri', 'dormand-prince5'],
    ['RK45', 'dormand-prince5'],
    ['ode15s', 'bdf'],
    ['Crank-Nicolson', 'trapezoidal'],
  ])("puts first, for another library's %s, our %s", (word, ours) => {
    expect(search(listMethods(), word)[0].name).toBe(ours);
  });

  it('finds methods by their kind', () => {
    const found = (word: string) => search(listMethods(), word).map(({ name }) => name);
    expect(found('stiff')).toEqual(
      expect.arrayContaining(['auto', 'bdf', 'radau-iia5', 'rodas5p']),
    );
    expect(found('stiff')).not.toContain('tsitouras5');
    expect(found('non-stiff')).toContain('tsitouras5');
    expect(found('multirate')).toEqual(
      expect.arrayContaining(['mis-kw3', 'merk43', 'imex-mri-sr32']),
    );
  });
});

describe.concurrent('check', () => {
  it('prints the result of checkOrder for a file as Windows saves it', async () => {
    const saved = text('heun3.json').replaceAll('\n', '\r\n').replace('-1/2', '\u22121/2');
    write('windows.json', Buffer.from(`\ufeff${saved}`, 'utf16le'));
    const report = JSON.parse(await succeed('check windows.json --json'));
    expect(report).toEqual(checkOrder(parseMethodFile(text('heun3.json'))));
    expect(report).toMatchObject({ order: 3, embeddedOrder: 2 });
  });

  it('finds no violation in a correct table', async () => {
    expect(await succeed('check heun3.json')).toMatch(/^(?![^]*violat)[^]*leading error term/);
  });

  it('shows what a table misses, and fails if it claimed more', async () => {
    write('claim.json', text('heun3.json').replace('"order": 3', '"order": 4'));
    const { status, stdout, stderr } = await run('check claim.json');
    expect(stdout).toMatch(/^Order +3$/m);
    expect(stdout).toMatch(/^Imaginary-axis limit +1\.73205$/m);
    expect(stdout).toMatch(/violated condition/);
    // The third-order scheme lacks the z⁴/24 of the exponential.
    expect(stdout).toMatch(/^method +4 +f\(f\(f\(f\)\)\) +-4\.17e-2$/m);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/is 4, but .* attain order 3/)]);
  });
});

describe('compare', () => {
  it('ranks by time at equal error, and tells why a method has no rank', async () => {
    write('bell.mjs', `${BELL} export const exact = (t) => [1 / (1 + t * t)];`);
    const line =
      'compare bell.mjs --methods forward-euler,dop853,pirk4 --rtol 1e-3 --time-limit 30';
    const { methods, reference } = JSON.parse(await succeed(`${line} --json --max-steps 2000`));
    expect(reference.source).toBe('the exact solution');
    expect(methods.map(({ name }) => name)).toEqual(['dop853', 'forward-euler', 'pirk4']);
    expect(methods[0].runs.at(-1).error).toBeLessThan(1e-5);
    expect(methods[2]).toMatchObject({ cost: null, setback: { status: 'refused' } });
    expect(text('bell-compare.svg')).toContain('>dop853</text>');
  });

  it('gets past a method whose step never ends', async () => {
    write('trap.mjs', `${BELL.replace('y0:', 'jacobian() { for (;;); }, y0:')}`);
    const table = await succeed(
      'compare trap.mjs --methods rodas5p,verner7,dop853 --time-limit 1 --no-plot',
    );
    expect(table).toMatch(/^ +rodas5p +rosenbrock +over 1 s at rtol 1e-3$/m);
    expect(table).toMatch(/^[12] +verner7 /m);
  });
});
