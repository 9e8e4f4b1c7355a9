import { InputError, type Problem } from '@gnomon-ode/core';
import { namesOf } from '@gnomon-ode/study/internal';
import { decodeText } from '@gnomon-ode/tableaus/internal';
import { checkDecimalMarks, delimiterOf, notANumber, refuser, splitCells } from '../csv/cells.js';
import { readEnds } from '../csv/ends.js';
import { inputSize, readInput } from '../paths.js';
import { readByName } from './by-name.js';
import { isDecimalCommaColumn, readByPosition } from './by-position.js';
import { judgeUnmatchedLabels } from './labels.js';

export interface InitialState {
  state: Float64Array;
  /** The state's time, if the file has a column for that. */
  t: number | undefined;
  /** An assumption that the user should check. */
  warning: string | undefined;
}

/** More than a component's name and value need together. */
const BYTES_PER_COMPONENT: number = 100;
/** Beyond the state itself: what is read at each end of a long file, and the most that is read whole. */
const END_BYTES: number = 2 ** 16;
const MOST_BYTES: number = 50e6;

/** A problem's state from the contents of a CSV file. */
export function readInitialState(data: Uint8Array, file: string, problem: Problem): InitialState {
  const refuse = refuser(file);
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
  const isNamed = problem.names !== undefined;
  const { cells, time, labels } =
    readByName(grid, names, isNamed, refuse) ?? readByPosition(grid, names.length, refuse);
  const fault = [...cells, ...(time ? [time] : [])].find(({ value }) => value === undefined);
  if (fault) refuse(notANumber(fault));
  checkDecimalMarks(cells, grid, delimiter, refuse);
  return {
    state: Float64Array.from(cells, ({ value }) => value as number),
    t: time?.value,
    warning: isNamed && labels ? judgeUnmatchedLabels(labels, names, refuse) : undefined,
  };
}

/** The last row of a table with a time column, which needs only the header and the last lines. */
function readLastRow(ends: Buffer, file: string, problem: Problem): InitialState | undefined {
  try {
    const found = readInitialState(ends, file, problem);
    return found.t === undefined ? undefined : found;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** A problem's state from a CSV file of any size. */
export function loadInitialState(file: string, problem: Problem): InitialState {
  const size = inputSize(file);
  const stateBytes = BYTES_PER_COMPONENT * namesOf(problem).length;
  const endBytes = END_BYTES + stateBytes;
  const ends = size > 2 * endBytes ? readEnds(file, size, endBytes) : undefined;
  const lastRow = ends && readLastRow(ends, file, problem);
  if (lastRow) return lastRow;
  if (size <= MOST_BYTES + stateBytes) return readInitialState(readInput(file), file, problem);
  throw new InputError(
    file,
    `at ${Math.round(size / 1e6)} MB it is too large to read whole. It needs a header with a ` +
      'column t, and a last row that holds a number for each component.',
  );
}
