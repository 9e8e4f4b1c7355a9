import {
  isNumber,
  isText,
  isTimeLabel,
  notANumber,
  numberIn,
  type Cell,
  type Grid,
  type Reading,
  type Refuse,
} from '../csv/cells.js';

function filled(row: readonly Cell[]): Cell[] {
  return row.filter(({ text }) => text !== '');
}

function isNumbers(row: readonly Cell[]): boolean {
  return row.some(isNumber) && !row.some(isText);
}

function countsRows(rows: Grid): boolean {
  return [0, 1].some((first) => rows.every((row, i) => row[0].text === `${first + i}`));
}

/** One column with decimal commas has no semicolon to show it, and splits as if it were two. */
export function isDecimalCommaColumn(grid: Grid, size: number, refuse: Refuse): boolean {
  const numbers = grid.filter(isNumbers);
  const pairs = numbers.filter((row) => filled(row).length > 1);
  const joined = (row: Cell[]): string =>
    filled(row)
      .map(({ text }) => text)
      .join(',');
  if (numbers.length !== size || pairs.length === 0) return false;
  if (pairs.some((row) => numberIn(joined(row)) === undefined)) return false;
  const header = grid[grid.indexOf(numbers[0]) - 1];
  // R and pandas leave the label of their row numbers empty.
  if (header?.[1].text && filled(header).length <= 2 && pairs.length === size) return false;
  if (header || size === 1 || pairs.length < size || !countsRows(numbers)) return true;
  const cell = `line ${pairs[0][0].line}: "${joined(pairs[0])}"`;
  return refuse(`${cell} is ambiguous: one number, or an index and a value. Add a header line.`);
}

/** The numbers below any title and header, without empty margins or a first one of labels. */
function findBlock(
  grid: Grid,
  refuse: Refuse,
): { header: Cell[] | undefined; block: Grid; margin: Cell[] | undefined } {
  const labelled = !grid.some(isNumbers) && grid.every((row) => !isNumber(row[0]));
  const rows = labelled && grid[0].length === 2 ? grid.map((row) => row.slice(1)) : grid;
  let first = rows.findIndex(isNumbers);
  // pandas heads its index with nothing and its first column with 0.
  if (rows.length > 1 && first === 0 && rows[0][0].text === '' && rows[1][0].text === '0') first++;
  const slip = rows.slice(0, first).find((row) => isNumber(row[0]));
  const fault = slip ?? rows.slice(first).find((row) => !isNumbers(row));
  if (fault) refuse(notANumber(fault.find(isText) ?? fault[0]));
  const block = rows.slice(first);
  const used = block[0].map((_, k) => block.some((row) => row[k].text !== ''));
  const trimmed = (row: Cell[]): Cell[] =>
    row.slice(used.indexOf(true), used.lastIndexOf(true) + 1);
  return {
    header: rows[first - 1] && trimmed(rows[first - 1]),
    block: block.map(trimmed),
    margin: rows === grid ? undefined : grid.slice(first).map((row) => row[0]),
  };
}

/** The state from a file that gives it in order: as a row, a column or a grid. */
export function readByPosition(grid: Grid, size: number, refuse: Refuse): Reading {
  const { header, block, margin } = findBlock(grid, refuse);
  const width = block[0].length;
  const counted = (cells: Cell[], labels?: Cell[], time?: Cell): Reading => {
    const heading = header?.find(isText);
    const skipped = heading
      ? ` Line ${heading.line}, "${heading.text}", is taken as a header.`
      : '';
    if (cells.length === size || !cells.every(isNumber))
      return { cells, time, labels: labels?.every(isText) ? labels : undefined };
    return refuse(`it has ${cells.length} values, but the state has ${size}.${skipped}`);
  };
  if (width === 1) return counted(block.flat(), margin);
  const labels = header?.slice(1).every(({ text }) => text !== '') ? header : undefined;
  const time = labels?.findIndex(isTimeLabel) ?? -1;
  if (block.length === 1 || time >= 0) {
    const last = block[block.length - 1];
    const isValue = (_: Cell, k: number): boolean => k !== time && labels?.[k].text !== '';
    return counted(last.filter(isValue), labels?.filter(isValue), last[time]);
  }
  if (width === 2 && block.length === size && countsRows(block)) {
    return counted(block.map((row) => row[1]));
  }
  if (labels === undefined && width * block.length === size) return counted(block.flat());
  const found = `it has ${block.length} rows of ${width} values, for a state of ${size}.`;
  return refuse(`${found} Give one row or one column, or a column t to take the last row.`);
}
