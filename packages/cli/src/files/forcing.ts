import { InputError } from '@gnomon-ode/core';
import { decodeText } from '@gnomon-ode/tableaus/internal';
import {
  bareName,
  checkDecimalMarks,
  delimiterOf,
  isNumber,
  isText,
  isTimeLabel,
  notANumber,
  refuser,
  splitCells,
  tidyName,
  type Cell,
  type Grid,
  type Refuse,
} from './csv/cells.js';
import { inputSize, readInput } from './paths.js';

/** Measured series at common times. */
export interface Forcing {
  times: Float64Array;
  /** By the name of the parameter that each replaces. */
  columns: Map<string, Float64Array>;
}

/** A cell takes about 30 times its text in memory. */
const MOST_BYTES: number = 50e6;

function placeOf(
  name: string,
  header: readonly Cell[],
  time: number,
  refuse: Refuse,
): number | undefined {
  for (const form of [tidyName, bareName]) {
    const places = [...header.keys()].filter(
      (k) => k !== time && form(header[k].text) === form(name),
    );
    if (places.length > 1) refuse(`the name "${name}" occurs twice.`);
    if (places.length === 1) return places[0];
  }
  return undefined;
}

/** The header is the line with a known name, or else the last above the numbers with two labels. */
function splitHeader(
  grid: Grid,
  names: readonly string[],
  refuse: Refuse,
): { header: Cell[] | undefined; rows: Grid } {
  const filled = (row: Cell[]): Cell[] => row.filter(({ text }) => text !== '');
  const isData = (row: Cell[]): boolean => row.some(isNumber) && filled(row).length > 1;
  const isKnown = (cell: Cell): boolean =>
    isTimeLabel(cell) || (isText(cell) && names.map(bareName).includes(bareName(cell.text)));
  const named = grid.findIndex((row) => row.some(isKnown) && row.filter(isText).length > 1);
  const first = grid.findIndex((row, i) => i > named && isData(row));
  if (first < 0) refuse('it has no rows with a time and a value.');
  const header = grid[named] ?? grid.slice(0, first).findLast((row) => filled(row).length > 1);
  // Only a row of units, which has no digits, may stand between the header and the numbers.
  const start = header ? grid.indexOf(header) + 1 : first;
  const isUnits = (row: Cell[]): boolean => !row.some(({ text }) => /^\W?\d/.test(text));
  return {
    header,
    rows: grid.slice(start).filter((row, i) => start + i >= first || !isUnits(row)),
  };
}

function checkTimes(cells: readonly Cell[], refuse: Refuse): void {
  for (const [i, cell] of cells.entries()) {
    const { line, text, value } = cell;
    if (/\d[-/.]\d+[-/.]\d|\d:\d/.test(text)) {
      refuse(
        `line ${line}: "${text}" is a date or a time of day. Give numbers in the units of tspan.`,
      );
    }
    if (value === undefined) refuse(notANumber(cell));
    if (i > 0 && value <= (cells[i - 1].value as number)) {
      refuse(
        `line ${line}: the time ${text} follows ${cells[i - 1].text}, but times must increase.`,
      );
    }
  }
}

/**
 * Reads the columns that bear any of `names`. The time is the column t or time, or else the first.
 * @param anyLabel Whether a file with one column of values may label it otherwise, or not at all.
 */
export function readForcing(
  data: Uint8Array,
  file: string,
  names: readonly string[],
  anyLabel: boolean,
): Forcing {
  const refuse: Refuse = refuser(file);
  const text = decodeText(data, file);
  const delimiter = delimiterOf(text);
  const grid = splitCells(text, delimiter, refuse);
  const { header, rows } = splitHeader(grid, names, refuse);
  const used = [...rows[0].keys()].filter((k) => rows.some((row) => row[k].text !== ''));
  // A column with no label at the left is the row number that R and pandas write.
  const labelled = used.filter((k) => header?.[k].text !== '');
  const stray = used.find((k) => k > labelled[0] && !labelled.includes(k));
  if (stray !== undefined)
    refuse('it has more values in a row than there are names. Are its commas decimal?');
  const isTime = (k: number): boolean =>
    header !== undefined && isTimeLabel(header[k]) && !names.includes(header[k].text);
  const time = labelled.find(isTime) ?? labelled[0];

  const places = new Map<string, number>();
  for (const name of names) {
    const place = header && placeOf(name, header, time, refuse);
    const only = anyLabel && labelled.length === 2 ? labelled.find((k) => k !== time) : undefined;
    if ((place ?? only) !== undefined) places.set(name, (place ?? only) as number);
  }
  if (places.size === 0) {
    const advice = anyLabel
      ? ''
      : ' For a file with one column of values, write --forcing NAME=FILE.';
    const found =
      header
        ?.slice(0, 10)
        .map((cell) => `"${cell.text}"`)
        .join(', ') ?? 'missing';
    refuse(
      `beside its times, it has no column named ${names.join(' or ')}. Its header is ${found}.${advice}`,
    );
  }

  const cellsOf = (k: number): Cell[] => rows.map((row) => row[k]);
  checkDecimalMarks(
    [time, ...places.values()].flatMap(cellsOf).filter(isNumber),
    grid,
    delimiter,
    refuse,
  );
  checkTimes(cellsOf(time), refuse);
  const numbersOf = (k: number): Float64Array =>
    Float64Array.from(cellsOf(k), (cell) => cell.value ?? refuse(notANumber(cell)));
  const columns = new Map([...places].map(([name, k]) => [name, numbersOf(k)]));
  return { times: numbersOf(time), columns };
}

export function loadForcing(file: string, names: readonly string[], anyLabel: boolean): Forcing {
  if (inputSize(file) > MOST_BYTES) {
    const advice = 'Read it in the problem file, and pass its columns to timeSeries.';
    throw new InputError(file, `it is over ${MOST_BYTES / 1e6} MB. ${advice}`);
  }
  return readForcing(readInput(file), file, names, anyLabel);
}
