import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { getMethod, InputError, listMethods, solve } from 'gnomon-ode';
import { checkOrder, formatMethodFile, parseMethodFile } from 'gnomon-ode/tableaus';
import { decodeText } from '@gnomon-ode/tableaus/internal';
import { knownProblem } from 'gnomon-ode/testing';
import { describe, expect, it } from 'vitest';

const sample = (kind: string) =>
  readFileSync(new URL(`fixtures/${kind}-v1.json`, import.meta.url), 'utf8');
const text = sample('runge-kutta');
const SAMPLES = [
  ['runge-kutta', 3, 'rhs'],
  ['additive', 2, 'imex'],
  ['rosenbrock', 3, 'rhs'],
  ['multirate', 3, 'multirate'],
  ['splitting', 2, 'parts'],
  ['semi-imex', 2, 'matrix'],
  ['pirk', 2, 'damped-wave'],
  ['symplectic', 3, 'wave'],
] as const;

function utf32(content: string) {
  return new Uint8Array(Uint32Array.from(content, (letter) => letter.codePointAt(0) ?? 0).buffer);
}

describe('a method file', () => {
  it.each(SAMPLES)('of version 1 opens and runs: %s', (kind, order, form) => {
    const method = parseMethodFile(sample(kind));
    expect(checkOrder(method).order).toBe(order);
    expect(JSON.parse(formatMethodFile(method))).toMatchObject({ version: 1, kind });
    const { problem, exact } = knownProblem(form);
    expect(solve(problem, { method, fixedStep: 0.02 }).final[0]).toBeCloseTo(exact(1)[0], 3);
  });

  it('holds every built-in table to the last bit', () => {
    for (const { name, family } of listMethods()) {
      const method = getMethod(name);
      if (method.table === undefined) continue;
      const written = formatMethodFile(method);
      const table = parseMethodFile(written);
      expect(formatMethodFile(table), name).toBe(written);
      if (family === 'erk') expect(table, name).toMatchObject({ b: Object(method.table).b });
    }
  });

  it('without a version is a plain table', () => {
    const table = parseMethodFile('{ "A": [[], ["2/3"]], "b": ["1/4", 0.75], "note": "Ralston" }');
    const A = [
      [0, 0],
      [2 / 3, 0],
    ];
    expect(table).toEqual({ A, b: [0.25, 0.75], c: [0, 2 / 3] });
  });

  it('can be read unverified, to see what is wrong', () => {
    const wrong = text.replace('"order": 3', '"order": 4');
    expect(() => parseMethodFile(wrong, { fileName: 'bs3.json' })).toThrow(
      /^bs3.json: table.order/,
    );
    expect(checkOrder(parseMethodFile(wrong, { verify: false })).order).toBe(3);
  });

  it.each([
    ['a byte-order mark', Buffer.from(`\ufeff${text}`)],
    ['a mark in a string', `\ufeff${text}`],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['big-endian UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
    ['UTF-16 with no mark', Buffer.from(text, 'utf16le')],
    ['UTF-32', utf32(`\ufeff${text}`)],
    ['an ArrayBuffer', new TextEncoder().encode(text).buffer],
    ['CRLF and Ctrl-Z', `${text.replaceAll('\n', '\r\n')}\x1a`],
    ['Unicode minus signs', text.replace(/-(?=\d)/g, '−')],
    ['non-breaking spaces', text.replace(/(?<=[\]"\d],) (?!1989)/g, '\u00a0')],
    ['typeset fractions', text.replace('"1/2"', '"½"').replace('"1/4"', '" 1 ⁄ 4 "')],
    ['a Fortran exponent', text.replace('"0.75"', '"7.5D-1"')],
  ])('is the same with %s', (_, data) => {
    expect(parseMethodFile(data as Uint8Array)).toEqual(parseMethodFile(text));
  });

  it.each([
    ['', /empty/],
    ['c,A,b\n0,0,1', /not JSON/],
    [text.slice(0, 200), /cut short/],
    [text + text, /a second begins/],
    ['[1]', /expected an object/],
    [text.replace('"1/2"', '1/2'), /line 8: a fraction needs quotes/],
    [text.replace('"1/8"]', '"1/8",]'), /line 11: .*no comma before/],
    [text.replace('"bs3",', '"bs3", // mine'), /line 4: JSON has no comments/],
    [text.replace('"bs3"', '“bs3”'), /line 4: .*straight double quotes/],
    [text.replace('"name"', '"b"'), /line 9: the field "b" is given twice/],
    [text.replace('"0.75"', '"0,75"'), /c\[2\]: "0,75" has a comma/],
    [text.replace('"version": 1', '"version": 2'), /version: is 2.*Update/],
    [text.replace('runge-kutta', 'rungekutta'), /Did you mean "runge-kutta"/],
    [text.replace('runge-kutta', 'additive'), /those of a runge-kutta table/],
    [Buffer.from(text.replace('Bogacki', 'Kværnø'), 'latin1'), /line 5 is not valid UTF-8/],
    [Buffer.from(text, 'utf16le').subarray(0, 99), /UTF-16LE, but is damaged/],
    [Buffer.from(text, 'utf16le').toString(), /UTF-16 that was read as UTF-8/],
    [gzipSync(text), /gzip/],
    [`{"A":${'['.repeat(1e5)}${']'.repeat(1e5)}}`, /A\[0\]\[0\]: expected a finite number/],
    ['{"b": [1;\n 2]}', /line 1: .*not semicolons/],
    ['{"b":\n [-Infinity]}', /line 2: entries must be finite/],
    ['{"b": None}', /JSON spells these/],
    ['{b: [1]}', /name of a field needs double quotes/],
    ['{"b": [.5]}', /digit on each side/],
    ['{"b": [-.5]}', /digit on each side/],
    ['{"b": [5.]}', /digit on each side/],
    ['{"b": [+1]}', /plus sign/],
    ['{"b": [1,\n2\n3]}', /line 3: .*comma expected/],
    ['{"b": [1}', /line 1: this } does not match the last opening bracket/],
    ['{"b": [1], "\\u0062": [1]}', /the field "b" is given twice/],
    ['tables/mine.json', /name of a file/],
    ['```json\n{}\n```', /Markdown fence/],
    ['{"order": 2, "A": [[], [0.666667]], "b": [0.25, 0.75]}', /more digits/],
  ])('is refused with the cause %#', (data, message) => {
    expect(() => parseMethodFile(data)).toThrow(InputError);
    expect(() => parseMethodFile(data)).toThrow(message);
  });

  it('is read or refused, and never crashes, after any of 10,000 mutations', () => {
    const pieces = [
      '',
      '0',
      '-',
      '1e308',
      'null',
      '[]',
      '{}',
      '[[1]]',
      '"1/0"',
      '"',
      ',',
      '99',
      '\0',
    ];
    const edit = fc.tuple(fc.nat(), fc.nat(3), fc.nat(pieces.length - 1));
    const mutations = fc.tuple(
      fc.nat(SAMPLES.length - 1),
      fc.array(edit, { minLength: 1, maxLength: 2 }),
    );
    const files = SAMPLES.map(([kind]) => sample(kind).match(/"[^"]*"|[-\d.e]+|\S/g) ?? []);
    let read = 0;
    for (const [file, edits] of fc.sample(mutations, {
      seed: 1,
      numRuns: 10_000,
      unbiased: true,
    })) {
      const tokens = [...files[file]];
      for (const [place, action, piece] of edits) {
        const i = place % tokens.length;
        const other = tokens[(place >> 10) % tokens.length];
        if (action === 0) tokens.splice(i, 2);
        else tokens[i] = action === 1 ? other : pieces[piece];
      }
      const bytes = Buffer.from(tokens.join(''));
      if (edits[0][0] % 10 === 0) bytes[edits[0][0] % bytes.length] ^= 1 << (edits[0][2] % 8);
      try {
        parseMethodFile(bytes);
        read++;
      } catch (error) {
        if (!(error instanceof InputError)) throw new Error(bytes.toString(), { cause: error });
      }
    }
    expect(read).toBeGreaterThan(50);
  });
});

describe('decodeText', () => {
  it('keeps letters beyond ASCII, and refuses what is not a file', () => {
    expect(decodeText(Buffer.from('\ufeffKværnø 𝜃\x1a', 'utf16le'))).toBe('Kværnø 𝜃');
    expect(() => decodeText(7 as never, 'data.csv')).toThrow(/^data.csv: expected bytes/);
  });
});
