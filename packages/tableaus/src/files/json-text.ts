import { InputError } from '@gnomon-ode/core';
import { printParseErrorCode, visit } from 'jsonc-parser';
import { lineAt } from './decode-text.js';

/** A string, or else a typographic space or minus sign. */
const TYPOGRAPHY: RegExp = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|([\p{Zs}\p{Cf}])|([\p{Pd}\u2212])/gu;
/** The parser recurses, and no table nests this deep. */
const MAX_DEPTH: number = 100;

/** What people write that JSON forbids, by how the text goes on where the parser stopped. */
const SLIPS: readonly (readonly [starts: readonly string[], reason: string])[] = [
  [['//', '/*', '#'], 'JSON has no comments. Put notes in a field such as "note"'],
  [[..."“”„‘’'"], 'JSON needs straight double quotes'],
  [['/'], 'a fraction needs quotes, as in "2/3"'],
  [[';'], 'JSON separates entries with commas, not semicolons'],
  [['NaN', 'Infinity', '-Infinity'], 'entries must be finite numbers'],
  [['None', 'True', 'False'], 'JSON spells these null, true and false'],
  [['.', '-.'], 'a decimal point needs a digit on each side'],
  [['+'], 'a number cannot start with a plus sign'],
];

/** @param code The parser's name for the error at `offset`, such as `CommaExpected`. */
function explain(text: string, code: string, offset: number, length: number): string {
  const before = text.slice(0, offset).trimEnd();
  const rest = text.slice(offset);
  const at = (reason: string, index: number = offset): string =>
    `line ${lineAt(text, index)}: ${reason}.`;
  const slip = SLIPS.find(([starts]) => starts.some((start) => rest.startsWith(start)));
  if (before === '') {
    if (/^[^\n]*\.json$/i.test(rest)) return 'this is the name of a file. Pass its contents.';
    if (rest.startsWith('```')) return 'it starts with a Markdown fence. Remove the ``` lines.';
    if (!slip) return 'it is not JSON, which would start with "{".';
  }
  if (slip) return at(slip[1]);
  const after = rest.slice(length).trim();
  if (code === 'EndOfFileExpected' && rest[0] === '{') {
    return at('a file holds one table, and here a second begins');
  }
  if (before.endsWith(',') && ']}'.includes(rest[0])) {
    return at('JSON allows no comma before a closing bracket', before.length);
  }
  if (rest === '' || (after === '' && code !== 'EndOfFileExpected' && !']}'.includes(rest[0]))) {
    return 'a bracket or quote is never closed. The file may be cut short.';
  }
  if (code === 'CommaExpected' && ']}'.includes(rest[0])) {
    return at(`this ${rest[0]} does not match the last opening bracket`);
  }
  if (code === 'UnexpectedEndOfNumber') return at('a decimal point needs a digit on each side');
  if (code === 'InvalidSymbol' && after[0] === ':') {
    return at('the name of a field needs double quotes');
  }
  const words = code.replace(/\B[A-Z]/g, ' $&').toLowerCase();
  return at(`it is not valid JSON (${words} at ${JSON.stringify(rest.slice(0, 12))})`);
}

/** The first syntax error, or repeated field, of which `JSON.parse` would silently keep the last. */
function firstFault(text: string): string | undefined {
  const open: Set<string>[] = [];
  const done = new Error('enough was read');
  let fault: string | undefined;
  const stop = (reason?: string): never => {
    fault = reason;
    throw done;
  };
  const enter = (): void => void (open.push(new Set()) > MAX_DEPTH && stop());
  const leave = (): void => void open.pop();
  const visitor: Parameters<typeof visit>[1] = {
    onObjectBegin: enter,
    onArrayBegin: enter,
    onObjectEnd: leave,
    onArrayEnd: leave,
    onObjectProperty(name, offset) {
      const names = open[open.length - 1];
      if (!names.has(name)) return void names.add(name);
      stop(`line ${lineAt(text, offset)}: the field "${name.slice(0, 60)}" is given twice.`);
    },
    onError: (code, offset, length) =>
      stop(explain(text, printParseErrorCode(code), offset, length)),
  };
  try {
    visit(text, visitor, { disallowComments: true });
  } catch (error) {
    if (error !== done) throw error;
  }
  return fault;
}

/** The value of a JSON text. Typographic spaces and minus signs between strings are accepted. */
export function parseJson(written: string, field: string): unknown {
  const text = written.replace(TYPOGRAPHY, (all, space, dash) => (space ? ' ' : dash ? '-' : all));
  if (text.trim() === '') throw new InputError(field, 'it is empty.');
  const fault = firstFault(text);
  if (fault !== undefined) throw new InputError(field, fault);
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new InputError(field, `it is not valid JSON (${(cause as Error).message}).`, { cause });
  }
}
