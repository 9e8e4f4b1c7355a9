import { InputError } from '@gnomon-ode/core';
import { parseEntry } from '@gnomon-ode/tableaus/internal';
import Papa from 'papaparse';

export interface Cell {
  /** From 1. */
  line: number;
  text: string;
  /** With a point or a comma before its fraction. Text has none. */
  value: number | undefined;
}

/** Rows of equal length, none of them empty. */
export type Grid = Cell[][];

/** The cells of the state in order, and that of their time if the file has one. */
export interface Reading {
  cells: Cell[];
  time?: Cell | undefined;
  /** The labels of values that were taken in order. */
  labels?: Cell[] | undefined;
}

export type Refuse = (reason: string) => never;

export function refuser(file: string): Refuse {
  return (reason) => {
    throw new InputError(file, reason);
  };
}

const PLAIN_NUMBER: RegExp = /^-?\d+(\.\d+)?(e[+-]?\d\d?)?$/i;
const INVISIBLE: RegExp = /[\u200b-\u200f\u2060\ufeff]/g;
const COMMENT: RegExp = /^\s*#(\s|$)/;

export function numberIn(text: string): number | undefined {
  if (PLAIN_NUMBER.test(text)) return Number(text);
  if (!/^[^\p{L}]*\p{N}/u.test(text)) return undefined;
  try {
    // A spreadsheet puts an apostrophe before a number that it keeps as text.
    return parseEntry(text.replace(/^'/, '').replace(/^([^.,]*),/, '$1.'), 'cell');
  } catch {
    return undefined;
  }
}

export function isNumber(cell: Cell | undefined): boolean {
  return cell?.value !== undefined;
}

export function isText({ text, value }: Cell): boolean {
  return text !== '' && value === undefined;
}

export function isTimeLabel({ text }: Cell): boolean {
  return /^(#\s*)?(t|time)\s*([([].*)?$/i.test(text);
}

/** A name without what spreadsheets, NumPy and this command's own output put before it. */
export function tidyName(name: string): string {
  return name
    .normalize('NFC')
    .trim()
    .replace(/^('|#\s*)/, '')
    .replace(/\s+/g, ' ');
}

/** The same without its case, or a unit in brackets. */
export function bareName(name: string): string {
  return tidyName(name)
    .toUpperCase()
    .replace(/( [([]| ?（).*[)\]）]$/, '');
}

export function transpose(grid: Grid): Grid {
  return (grid[0] ?? []).map((_, k) => grid.map((row) => row[k]));
}

export function notANumber({ line, text }: Cell): string {
  if (text === '') return `line ${line}: a value is missing.`;
  const advice = /\d[.,\s']\d{3}[.,]\d/.test(text) ? ' Leave out thousands separators.' : '';
  return `line ${line}: "${text.slice(0, 60)}" is not a finite number.${advice}`;
}

/** From the last line with a digit, since titles and headers come first and hold anything. */
export function delimiterOf(text: string): string {
  const last = text.split(/[\r\n]+/).findLast((line) => /\d/.test(line) && !COMMENT.test(line));
  const bare = (last ?? '').replace(/"[^"]*"/g, '0').trim();
  const marked = [';', '\t', '|'].find((mark) => bare.includes(mark));
  const spaced = /[^\s,] +[^\s,]/.test(bare) && !/, |\p{L}{2}.*,|,.*\p{L}{2}/u.test(bare);
  return marked ?? (spaced ? ' ' : ',');
}

export function splitCells(text: string, delimiter: string, refuse: Refuse): Grid {
  const tidy = text.replace(/\r\n?/g, '\n').replace(INVISIBLE, '');
  const { data, errors } = Papa.parse<string[]>(tidy, { delimiter, newline: '\n' });
  const unclosed = errors.find(({ code }) => code === 'MissingQuotes');
  if (unclosed) refuse(`line ${(unclosed.row ?? 0) + 1} has an unclosed quote.`);
  const rows: Grid = [];
  let [line, width, belowNumbers] = [1, 0, false];
  for (const raw of data) {
    const texts = raw.map((cell) => cell.trim().replace(/^"(.*)"$/s, '$1'));
    const kept = delimiter === ' ' ? texts.filter((cell) => cell !== '' && cell !== '#') : texts;
    // Above the numbers a comment may be NumPy's header, unless it has numbers itself.
    const row = kept.map((text): Cell => ({ line, text, value: numberIn(text) }));
    const comment = COMMENT.test(raw[0]) && (belowNumbers || row.some(isNumber));
    if (kept.some(Boolean) && !comment) {
      rows.push(row);
      width = Math.max(width, row.length);
      belowNumbers ||= row.every(isNumber);
    }
    line += raw.join('').split('\n').length;
  }
  for (const row of rows) {
    while (row.length < width) row.push({ line: row[0].line, text: '', value: undefined });
  }
  return rows;
}

/** Refuses `cells` in which a comma or a point might separate thousands. */
export function checkDecimalMarks(
  cells: readonly Cell[],
  grid: Grid,
  delimiter: string,
  refuse: Refuse,
): void {
  const [commas, points] = [',', '.'].map((mark) =>
    cells.filter(({ text }) => text.includes(mark)),
  );
  const place = ({ line, text }: Cell): string => `line ${line}: "${text}"`;
  if (commas.length > 0 && points.length > 0) {
    const point = `"${points[0].text}" on line ${points[0].line} has a point`;
    refuse(
      `${place(commas[0])} has a comma, but ${point}. Save the numbers with decimal points and no thousands separators.`,
    );
  }
  // Semicolons separate values where the decimal mark is a comma, and a point groups thousands.
  const [doubtful, mark, word] =
    delimiter === ';' ? [points, '.', 'point'] : [commas, ',', 'comma'];
  const isDecimal = (cell: Cell): boolean =>
    isNumber(cell) && cell.text.includes(mark) && !/^\D?[1-9]\d{0,2}[.,]\d{3}$/.test(cell.text);
  if (doubtful.length > 0 && !grid.some((row) => row.some(isDecimal))) {
    const advice = 'Remove thousands separators, or add a 0 after the decimals.';
    refuse(
      `${place(doubtful[0])} is ambiguous: its ${word} may mark decimals or thousands. ${advice}`,
    );
  }
}
