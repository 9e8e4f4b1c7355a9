import { InputError, type Problem } from '@gnomon-ode/core';
import { namesOf } from '@gnomon-ode/study/internal';
import { decodeText } from '@gnomon-ode/tableaus/internal';
import { readByName } from './by-name.js';
import { isDecimalCommaColumn, readByPosition } from './by-position.js';
import { checkDecimalMarks, delimiterOf, notANumber, splitCells, type Refuse } from './cells.js';

/** A problem's state from a CSV file, with its time if the file has a column for that. */
export function readInitialState(
  data: Uint8Array,
  file: string,
  problem: Problem,
): { state: Float64Array; t: number | undefined } {
  const refuse: Refuse = (reason) => {
    throw new InputError(file, reason);
  };
  const names = namesOf(problem);
  if (names.length === 0)
    refuse('the problem has neither y0 nor names to show the size of its state.');
  const text = decodeText(data, file);
  const delimiter = delimiterOf(text);
  let grid = splitCells(text, delimiter, refuse);
  if (grid.length === 0) refuse('it is empty.');
  if (delimiter === ',' && isDecimalCommaColumn(grid, names.length, refuse)) {
    grid = splitCells(text, '\t', refuse);
  }
  const { cells, time } =
    readByName(grid, names, problem.names !== undefined, refuse) ??
    readByPosition(grid, names.length, refuse);
  const fault = [...cells, ...(time ? [time] : [])].find(({ value }) => value === undefined);
  if (fault) refuse(notANumber(fault));
  checkDecimalMarks(cells, delimiter, refuse);
  return { state: Float64Array.from(cells, ({ value }) => value as number), t: time?.value };
}
