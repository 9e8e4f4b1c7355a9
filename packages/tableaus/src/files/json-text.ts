import { InputError } from '@gnomon-ode/core';
import { lineAt } from './decode-text.js';

const STRING: RegExp = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"?/g;

/** What people write that JSON forbids, as it looks once the strings are blanked out. */
const SLIPS: readonly (readonly [RegExp, string])[] = [
  [/\/[/*]|#/, 'JSON has no comments. Put notes in a field such as "note"'],
  [/[“”„‘’']/, 'JSON needs straight double quotes'],
  [/\d ?\/ ?\d/, 'a fraction needs quotes, as in "2/3"'],
  [/,\s*[\]}]/, 'JSON allows no comma before a closing bracket'],
  [/;/, 'JSON separates entries with commas, not semicolons'],
  [/\b(NaN|Infinity)\b/, 'entries must be finite numbers'],
  [/\b(None|True|False)\b/, 'JSON spells these null, true and false'],
  [/[{,]\s*[A-Za-z]\w*\s*:/, 'the name of a field needs double quotes'],
  [/[^\d]\.\d|\d\.[^\d]/, 'a decimal point needs a digit on each side'],
  [/[^eE]\+\d/, 'a number cannot start with a plus sign'],
  [/\}\s*\{/, 'a file holds one table, and here a second begins'],
];

function explain(bare: string, error: Error): string {
  if (/^[^{[\n]*\.json$/i.test(bare)) return 'this is the name of a file. Pass its contents.';
  if (/^\s*```/.test(bare)) return 'it starts with a Markdown fence. Remove the ``` lines.';
  for (const [pattern, reason] of SLIPS) {
    const index = bare.search(pattern);
    if (index >= 0) return `line ${lineAt(bare, index)}: ${reason}.`;
  }
  if (!/^\s*[{[]/.test(bare)) return 'it is not JSON, which would start with "{".';
  if (bare.split(/[{[]/).length > bare.split(/[}\]]/).length) {
    return 'a bracket or quote is never closed. The file may be cut short.';
  }
  const position = /position (\d+)/.exec(error.message);
  const place = position ? `line ${lineAt(bare, Number(position[1]))}` : 'it';
  return `${place} is not valid JSON (${error.message}).`;
}

/** `JSON.parse` would silently keep the last of two fields with one name. */
function refuseRepeatedFields(text: string, bare: string, field: string): void {
  const open: Set<string>[] = [];
  for (const match of bare.matchAll(/[{}]|(" *")\s*(:?)/g)) {
    if (match[0] === '{') open.push(new Set());
    else if (match[0] === '}') open.pop();
    else if (match[2]) {
      const name = text.slice(match.index, match.index + match[1].length);
      const names = open[open.length - 1];
      if (names.has(name)) {
        const line = lineAt(text, match.index);
        throw new InputError(field, `line ${line}: the field ${name.slice(0, 60)} is given twice.`);
      }
      names.add(name);
    }
  }
}

/** The value of a JSON text. Typographic spaces and minus signs between strings are accepted. */
export function parseJson(written: string, field: string): unknown {
  const typography = new RegExp(`${STRING.source}|([\\p{Zs}\\p{Cf}])|([\\p{Pd}\u2212])`, 'gu');
  const text = written.replace(typography, (all, space, dash) => (space ? ' ' : dash ? '-' : all));
  if (text.trim() === '') throw new InputError(field, 'it is empty.');
  const bare = text.replace(STRING, (all) => `${'"'.padEnd(all.length - 1)}"`.slice(-all.length));
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (cause) {
    throw new InputError(field, explain(bare, cause as Error), { cause });
  }
  refuseRepeatedFields(text, bare, field);
  return value;
}
