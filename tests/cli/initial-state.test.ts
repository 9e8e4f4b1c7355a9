import { InputError } from 'gnomon-ode';
import { describe, expect, it } from 'vitest';
import { readInitialState } from '../../packages/cli/src/files/initial/index.js';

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
