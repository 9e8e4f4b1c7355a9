import { InputError } from '@gnomon-ode/core';
import { parseEntry } from '@gnomon-ode/tableaus';
import Papa from 'papaparse';

export interface Row {
  /** From 1. */
  line: number;
  cells: string[];
}

const PLAIN_NUMBER: RegExp = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i;
const INVISIBLE: RegExp = /[\u200b-\u200f\u2060\ufeff]/g;

/** From the last line with a digit, since titles and headers come first and hold anything. */
export function delimiterOf(text: string): string {
  const last =
    text.split(/[\r\n]+/).findLast((line) => /\d/.test(line) && !/^\s*#/.test(line)) ?? '';
  const bare = last.replace(/"[^"]*"/g, '0').trim();
  const marked = [';', '\t', '|'].find((mark) => bare.includes(mark));
  return marked ?? (/[^\s,] +[^\s,]/.test(bare) && !/, |\p{L}{2}.*,/u.test(bare) ? ' ' : ',');
}

/** The cells, trimmed, without empty rows or columns. */
export function splitRows(text: string, delimiter: string, file: string): Row[] {
  const tidy = text.replace(/\r\n?/g, '\n').replace(INVISIBLE, '');
  const { data, errors } = Papa.parse<string[]>(tidy, { delimiter, newline: '\n' });
  const unclosed = errors.find(({ code }) => code === 'MissingQuotes');
  if (unclosed)
    throw new InputError(file, `line ${(unclosed.row ?? 0) + 1} has an unclosed quote.`);
  let line = 1;
  const rows = data
    .map((raw): Row => {
      const cells = raw.map((cell) => cell.trim().replace(/^"(.*)"$/s, '$1'));
      const row = { line, cells: delimiter === ' ' ? cells.filter(Boolean) : cells };
      line += raw.join('').split('\n').length;
      return row;
    })
    .filter(({ cells }) => cells.some(Boolean));
  const used = new Set(rows.flatMap(({ cells }) => cells.flatMap((cell, k) => (cell ? [k] : []))));
  return rows.map(({ line, cells }) => {
    const kept = cells.filter((_, k) => used.has(k));
    return { line, cells: kept.slice(0, kept.findLastIndex(Boolean) + 1) };
  });
}

/** With a point or a comma before its fraction. */
export function numberIn(cell: string): number | undefined {
  if (PLAIN_NUMBER.test(cell)) return Number.isFinite(Number(cell)) ? Number(cell) : undefined;
  if (!/^[^\p{L}]*\p{N}/u.test(cell)) return undefined;
  try {
    // A spreadsheet puts an apostrophe before a number that it keeps as text.
    return parseEntry(cell.replace(/^'/, '').replace(/^([^.,]*),/, '$1.'), 'cell');
  } catch {
    return undefined;
  }
}

/** Refuses numbers in which a comma or a point might separate thousands. */
export function checkDecimalMarks(rows: readonly Row[], delimiter: string, file: string): void {
  const cells = rows.flatMap(({ line, cells }) => cells.map((text) => ({ line, text })));
  const commas = cells.filter(({ text }) => text.includes(','));
  if (commas.length === 0) return;
  const refuse = (reason: string): never => {
    throw new InputError(file, `line ${commas[0].line}: "${commas[0].text}" ${reason}`);
  };
  const advice = 'Save the numbers with decimal points and no thousands separators.';
  const point = cells.find(({ text }) => text.includes('.'));
  if (point)
    refuse(`has a comma, but "${point.text}" on line ${point.line} has a point. ${advice}`);
  if (delimiter !== ';' && commas.every(({ text }) => /^\D?[1-9]\d{0,2},\d{3}$/.test(text))) {
    refuse(`is ambiguous: its comma may mark decimals or thousands. ${advice}`);
  }
}
