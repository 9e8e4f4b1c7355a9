import { closeSync, openSync, writeSync } from 'node:fs';
import { InputError } from 'gnomon-ode';
import { describe, expect, it } from 'vitest';
import { loadInitialState, readInitialState } from '../../packages/cli/src/files/initial/index.js';
import { workspace } from './command.js';

const STATE = [-8.25, 1234.5, 27];
const named = { tspan: [0, 1], y0: [0, 0, 0], names: ['x', 'größe', 'z'] };
const unnamed = { tspan: [0, 1], y0: [0, 0, 0] };
const sized = (length: number, names?: string[]) => ({ tspan: [0, 1], y0: Array(length), names });

const read = (file: string | Buffer, problem: object = named) => [
  ...readInitialState(Buffer.from(file), 'start.csv', problem as never).state,
];

describe.each([
  ['named', named],
  ['unnamed', unnamed],
])('a state of %s components', (_, problem) => {
  const utf16 = Buffer.from('\ufeffx\tgröße\tz\r\n-8.25\t1234.5\t27\r\n', 'utf16le');
  it.each([
    ['one row', '-8.25,1234.5,27'],
    ['one column', '-8.25\n1234.5\n27\n'],
    ['a header', 'x,größe,z\n-8.25,1234.5,27\n'],
    ['a header of other words', 'y1,y2,y3\n-8.25, 1234.5, 27\n'],
    ['a byte-order mark and CRLF', '\ufeff-8.25,1234.5,27\r\n'],
    ['UTF-16', utf16],
    ['big-endian UTF-16', Buffer.from(utf16).swap16()],
    ['semicolons and decimal commas', 'sep=;\nx;größe;z\n-8,25;1234,5;27\n;;\n'],
    ['a column with decimal commas', 'Wert\r\n-8,25\r\n1234,5\r\n27\r\n'],
    ['a bare column with decimal commas', '-8,25\n1234,5\n27,0\n'],
    ['quoted decimal commas', '"-8,25","1234,5","27"\n'],
    ['a title and empty rows', 'Start, run 2\n\n,,\nx,größe,z\n\n-8.25,1234.5,27\n\n'],
    ['a title over a column', 'Start of 2026-03-01; final\n\n-8.25\n\n1234.5\n27\n'],
    ['an empty first column', ',x,größe,z\n,-8.25,1234.5,27\n'],
    ['a Unicode minus and an exponent', '\u22128.25;1.2345E+03;\u00a027\n'],
    ['names with values', 'name;value\nx;-8,25\ngröße;1234,5\nz;27\n'],
    ["NumPy's savetxt", '# x größe z\n-8.25e+00  1.2345e+03 2.7e+01\n'],
    ["pandas' frame", ',x,größe,z\n0,-8.25,1234.5,27\n'],
    ["pandas' series", ',0\n0,-8.25\n1,1234.5\n2,27\n'],
    ["R's write.csv of a vector", '"","x"\n"1",-8.25\n"2",1234.5\n"3",27\n'],
    ["R's write.csv2 of a vector", '"";"x"\n"1";-8,25\n"2";1234,5\n"3";27\n'],
    ["R's write.table of a vector", '"x"\n"1" -8.25\n"2" 1234.5\n"3" 27\n'],
    ['comments', '# 3 values\n-8.25\n# the size\n1234.5\n27\n'],
    ['our own output', 't,x,größe,z\n0,1,2,3\n0.5,-8.25,1234.5,27\n'],
  ])('is read from %s', (_, file) => expect(read(file, problem)).toEqual(STATE));
});

it.each([
  'z,x,größe\n27,-8.25,1234.5\n',
  'Z (m),X (m),GRÖSSE,note\nm,m,,\n27,-8.25,1234.5,checked\n',
  'value,name,note\n27,z,ok\n1234.5,größe,ok\n-8.25,x,ok\n',
])('follows the names in %j', (file) => expect(read(file)).toEqual(STATE));

it('reads a grid row by row, and a single number however it stands', () => {
  expect(read('1,2,3\n4,5,6\n', sized(6))).toEqual([1, 2, 3, 4, 5, 6]);
  for (const file of ['1,5', 'x\n1,5', 'x,1.5', 'name,value\nx,1.5', 't,x\n0,2\n1,1.5']) {
    expect(read(file, sized(1, ['x'])), file).toEqual([1.5]);
  }
});

it('tells a temperature T from the time, and undoes the guard against formulas', () => {
  expect(read("t,'=p,T\n9,2,300\n", sized(2, ['T', '=p']))).toEqual([300, 2]);
});

it.each([
  ['', /empty/],
  ['x,größe,z\n', /names, but no values/],
  ['1,2\n', /2 values, but the state has 3/],
  ['t,a,b\n0,1,2\n', /2 values, but the state has 3/],
  ['x,z\n1,2\n', /not "größe"/],
  ['z,a,b\n1,2,3\n', /not "x"/],
  ['x,x,größe,z\n1,2,3,4\n', /"x" occurs twice/],
  ['x,größe,z\n1,,3\n', /line 2: a value is missing/],
  ['1,,2,3\n', /line 1: a value is missing/],
  ['x,größe,z\n1,#DIV/0!,3\n', /line 2: "#DIV\/0!" is not a finite number/],
  ['1\n2x\n3\n4\n5\n', /line 2: "2x" is not/],
  ['1,2,oops\n4,5,6\n', /line 1: "oops" is not/],
  ['NaN\n2\n3\n', /"NaN", is taken as a header/],
  ['1e999,2,3\n', /"1e999" is not a finite number/],
  ['x,größe,z\n1,5,2,5,3,5\n', /more values than there are names/],
  ['x,größe,z\n1,2,3\n4,5,6\n', /2 values for each name/],
  ['1,2,3\n4,5,6\n', /2 rows of 3 values/],
  ['t,x,größe,z\n0,1,2,3\nTotal,1,2,3\n', /line 3: "Total"/],
  ['"1,234",2,3\n', /"1,234" is ambiguous/],
  ['1.234;2,5;3\n', /"2,5" has a comma, but "1.234" on line 1 has a point/],
  ['1.234,5;2;3\n', /thousands separators/],
  ['1,5\n2,5\n3,5\n', /one number, or an index and a value/],
  ['"1,2,3\n', /unclosed quote/],
  [Buffer.from('x,größe,z\n1,2,3\n', 'latin1'), /legacy code page/],
])('refuses %j, with the cause', (file, cause) => {
  expect(() => read(file)).toThrow(InputError);
  expect(() => read(file)).toThrow(cause);
});

describe('an epidemic with the names S, I and R', () => {
  const sir = sized(3, ['S', 'I', 'R']);
  const warningOf = (file: string) =>
    readInitialState(Buffer.from(file), 'a.csv', sir as never).warning;

  it.each([
    'I0,S0,R0\n1,700,5\n',
    'I_0,S_0,R_0\n1,700,5\n',
    'I(0),S(0),R(0)\n1,700,5\n',
    'initial I,initial S,initial R\n1,700,5\n',
    'I0,S,R_init (people)\n1,700,5\n',
    'I0,1\nS0,700\nR0,5\n',
    '"","x"\n"1",700\n"2",1\n"3",5\n',
    '"","x"\n"I",1\n"S",700\n"R",5\n',
    ',x\n0,700\n1,1\n2,5\n',
    '700,1,5\n',
  ])('is read without a warning from %j', (file) => {
    expect([read(file, sir), warningOf(file)]).toEqual([[700, 1, 5], undefined]);
  });

  it.each([
    'Infected,Susceptible,Recovered\n1,700,5\n',
    'Infected,1\nSusceptible,700\nRecovered,5\n',
  ])('is refused where the labels of %j suggest another order', (file) =>
    expect(() => read(file, sir)).toThrow(/"Infected,Susceptible,Recovered".*suggests I/),
  );

  it.each(['Susceptible,Infected,Recovered', 'healthy,ill,well again', 'y0,y1,y2'])(
    'is read in order under %j, with a warning that names that header',
    (header) => {
      const file = `${header}\n700,1,5\n`;
      expect([read(file, sir), warningOf(file)]).toEqual([
        [700, 1, 5],
        expect.stringContaining(header),
      ]);
    },
  );

  it('is refused where a point between semicolons may group thousands', () => {
    expect(() => read('S;I;R\n10.000;1;0\n', sir)).toThrow(/line 2: "10.000" is ambiguous/);
    expect(read('S;I;R\n10.000;1.5;0\n', sir)).toEqual([10, 1.5, 0]);
    expect(read('S;I;R\n10,000;1;0\n', sir)).toEqual([10, 1, 0]);
    expect(read('S,I,R\n10.000,1,0\n', sir)).toEqual([10, 1, 0]);
  });
});

describe('a long file', () => {
  const { path, write } = workspace();
  const load = (name: string) => loadInitialState(path(name), named as never);
  const rows = '0,1,2,3\r\n'.repeat(20_000);

  /** The middle of its 300 MB is a hole, which takes no space, and would be refused if it were read. */
  function writeHuge(name: string, head: string, tail: string, encoding: BufferEncoding = 'utf8') {
    const descriptor = openSync(path(name), 'w');
    writeSync(descriptor, head, 0, encoding);
    writeSync(descriptor, tail, 300e6, encoding);
    closeSync(descriptor);
  }

  it.each(['utf8', 'utf16le'] as const)(
    'gives its last row from its two ends, in %s',
    (encoding) => {
      writeHuge(encoding, `\ufefft,z,x,größe\r\n${rows}`, `${rows}9,27,-8.25,1234.5\r\n`, encoding);
      expect(load(encoding)).toMatchObject({ t: 9, state: Float64Array.from(STATE) });
    },
  );

  it('is refused at once if it has no time column', () => {
    writeHuge('timeless', rows, rows);
    expect(() => load('timeless')).toThrow(/300 MB it is too large to read whole.*column t/);
  });

  it('is read whole if its ends are not enough, and a fault has its true line', () => {
    const others = 'other,1\n'.repeat(10_000);
    write('list', `name,value\n${others}x,-8.25\ngröße,1234.5\nz,27\n${others}`);
    expect([...load('list').state]).toEqual(STATE);
    write('cut', `t,x,größe,z\n${rows}9,1,2,oops\n`);
    expect(() => load('cut')).toThrow(/line 20002: "oops"/);
  });
});
