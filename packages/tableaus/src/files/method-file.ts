import { InputError } from '@gnomon-ode/core';
import { check, isRecord } from '@gnomon-ode/core/internal';
import { describeTable, FILE_VERSION, parseTable } from '../order/check-order.js';
import { decodeText } from './decode-text.js';
import { parseJson } from './json-text.js';
import type { TableDescription } from '../tables.js';

/** The options of `parseMethodFile`. */
export interface MethodFileOptions {
  /** What messages call the file. Default `file`. */
  readonly fileName?: string;
  /** Default true. If false, only the shape is checked, so that `checkOrder` can show what is wrong. */
  readonly verify?: boolean;
}

const MAX_CHARACTERS: number = 2 ** 24;

/**
 * The table in a JSON method file, with numbers in place of fractions, ready for `method` or
 * `checkOrder`. A file without a `version` is read as a plain table.
 * @throws `InputError` with the line or the row at fault, and the reason.
 */
export function parseMethodFile(
  data: Uint8Array | ArrayBuffer | string,
  options: MethodFileOptions = {},
): TableDescription {
  check.fields({ fileName: check.text, verify: check.boolean })(options, 'options');
  const { fileName = 'file', verify = true } = options;
  const text = decodeText(data, fileName);
  if (text.length > MAX_CHARACTERS) {
    throw new InputError(
      fileName,
      `it has over ${MAX_CHARACTERS} characters: too many for a table.`,
    );
  }
  const value = parseJson(text, fileName);
  const field = `${fileName}: table`;
  const { kind, table } = parseTable(value, field);
  if (verify) describeTable(kind, table, field);
  return table;
}

/** JSON with each row of numbers on one line, as in a published table. */
function layOut(value: unknown, indent: string): string {
  const inner = `${indent}  `;
  const block = (open: string, lines: readonly string[], close: string): string =>
    `${open}\n${lines.map((line) => inner + line).join(',\n')}\n${indent}${close}`;
  if (Array.isArray(value)) {
    const items = value.map((item) => layOut(item, inner));
    const nested = value.some((item) => typeof item === 'object');
    return nested ? block('[', items, ']') : `[${items.join(', ')}]`;
  }
  if (!isRecord(value)) return JSON.stringify(value);
  const fields = Object.entries(value).filter(([, item]) => item !== undefined);
  const lines = fields.map(([key, item]) => `${JSON.stringify(key)}: ${layOut(item, inner)}`);
  return block('{', lines, '}');
}

/** The text of a method file that holds a table of any kind, or a method's, to the last bit. */
export function formatMethodFile(table: object): string {
  const parsed = parseTable(table, 'table');
  return `${layOut({ version: FILE_VERSION, kind: parsed.kind.name, ...parsed.table }, '')}\n`;
}
