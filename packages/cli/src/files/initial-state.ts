import { InputError } from '@gnomon-ode/core';
import { decodeText } from '@gnomon-ode/tableaus';
import { checkDecimalMarks, delimiterOf, numberIn, splitRows, type Row } from './cells.js';

export interface InitialState {
  state: Float64Array;
  /** What the user should know of how the file was read. */
  note?: string;
}

const TIME_COLUMN: RegExp = /^(t|time)\s*([([].*)?$/i;

/** Without what spreadsheets, NumPy's `savetxt` and this command's own output put before a name. */
function plainName(name: string): string {
  return name
    .normalize('NFC')
    .trim()
    .replace(/^('|#\s*)/, '')
    .replace(/\s+/g, ' ');
}

function isNumeric(cell: string): boolean {
  return numberIn(cell) !== undefined;
}

function countsRows(rows: readonly Row[]): boolean {
  return [0, 1].some((first) => rows.every(({ cells }, i) => cells[0] === `${first + i}`));
}

/** A sheet of numbers, below any title and header, for a state with these names. */
class Sheet {
  private readonly above: Row[];
  private readonly data: Row[];
  /** The name at the start of each row of numbers, if they have one. */
  private readonly labels: string[] | undefined;

  constructor(
    rows: Row[],
    private readonly file: string,
    private readonly names: readonly string[],
  ) {
    const isNumbers = ({ cells }: Row): boolean => cells.every(isNumeric);
    const isLabelled = ({ cells }: Row): boolean =>
      cells.length === 2 && cells[0] !== '' && !isNumeric(cells[0]) && isNumeric(cells[1]);
    const labelled = !rows.some(isNumbers) && rows.some(isLabelled) && !this.headerAmong(rows);
    const first = rows.findIndex(labelled ? isLabelled : isNumbers);
    const fault = rows.slice(first).find((row) => !(labelled ? isLabelled : isNumbers)(row));
    if (fault) this.refuseRow(fault, labelled);
    this.above = rows.slice(0, first);
    this.data = rows.slice(first);
    // A row of numbers with a slip in it is no title.
    const slip = this.above.find(({ cells }) => isNumeric(cells[0]) && cells.length > 1);
    if (slip) this.refuseRow(slip, false);
    if (!labelled) return;
    this.labels = this.data.map(({ cells }) => cells[0]);
    this.data = this.data.map(({ line, cells }) => ({ line, cells: cells.slice(1) }));
  }

  read(delimiter: string): InitialState {
    const { data, names, labels } = this;
    const width = data[0].cells.length;
    const uneven = data.find(({ cells }) => cells.length !== width);
    if (uneven) {
      const counts = `${uneven.cells.length} values, but line ${data[0].line} has ${width}`;
      this.refuse(`line ${uneven.line} has ${counts}.`);
    }
    checkDecimalMarks(data, delimiter, this.file);
    const column = (k: number): string[] => data.map(({ cells }) => cells[k]);
    if (labels) return { state: this.arrange(column(0), labels) };
    if (width === 1) return { state: this.arrange(column(0)) };
    const header = (
      this.headerAmong(this.above) ?? this.above.findLast(({ cells }) => cells.length === width)
    )?.cells;
    if (header && header.length !== width) {
      this.refuse(
        `the header has ${header.length} names, but line ${data[0].line} has ${width} values.`,
      );
    }
    const time = this.timeColumn(header);
    if (data.length === 1 || time >= 0) return this.lastRow(header, time);
    const byName = this.headerAmong(this.above) !== undefined;
    if (!byName && width === 2 && data.length === names.length && countsRows(data)) {
      return { state: this.arrange(column(1)) };
    }
    if (header === undefined && width * data.length === names.length) {
      return { state: this.arrange(data.flatMap(({ cells }) => cells)) };
    }
    const size = `${data.length} rows of ${width} values, for a state of ${names.length}`;
    return this.refuse(
      `it has ${size}. Give one row or one column, or a column t to take the last row.`,
    );
  }

  /** The row that names most of the components, if any does. */
  private headerAmong(rows: readonly Row[]): Row | undefined {
    const known = new Set(this.names.map((name) => plainName(name).toLowerCase()));
    const matches = ({ cells }: Row): number =>
      cells.filter((cell) => known.has(plainName(cell).toLowerCase())).length;
    return rows.findLast(
      (row) => matches(row) > 1 || (matches(row) === known.size && !row.cells.some(isNumeric)),
    );
  }

  /** A component may be called T, or even t. */
  private timeColumn(header: readonly string[] = []): number {
    const index = header.findIndex((cell) => TIME_COLUMN.test(plainName(cell)));
    const isComponent =
      header.length <= this.names.length && this.names.some((name) => TIME_COLUMN.test(name));
    return isComponent ? -1 : index;
  }

  private lastRow(header: readonly string[] | undefined, time: number): InitialState {
    const { cells } = this.data[this.data.length - 1];
    const isState = (_: string, k: number): boolean => k !== time && header?.[k] !== '';
    const state = this.arrange(cells.filter(isState), header?.filter(isState));
    if (time < 0 || (this.data.length === 1 && numberIn(cells[time]) === 0)) return { state };
    const note = `${this.file}: taking the state at t = ${cells[time]}. The run starts where its tspan does.`;
    return { state, note };
  }

  /** By name if the labels are the components' names, and otherwise in order. */
  private arrange(cells: readonly string[], labels?: readonly string[]): Float64Array {
    const { names } = this;
    const order = labels && this.matchNames(labels);
    if (!order && cells.length !== names.length) {
      this.refuse(`it has ${cells.length} values, but the state has ${names.length}.`);
    }
    return Float64Array.from(names, (_, i) => numberIn(cells[order?.[i] ?? i]) as number);
  }

  private matchNames(labels: readonly string[]): number[] | undefined {
    const { names } = this;
    const exact = (name: string): string => plainName(name);
    if (
      labels.length === names.length &&
      names.every((name, i) => exact(name) === exact(labels[i]))
    )
      return undefined;
    const loose = (name: string): string =>
      exact(name)
        .toLowerCase()
        .replace(/\s*[([].*[)\]]$/, '');
    const key = new Set(names.map(loose)).size === names.length ? loose : exact;
    const places = new Map(labels.map((label, k) => [key(label), k]));
    const order = names.map((name) => places.get(key(name)) ?? -1);
    if (order.every((k) => k < 0)) return undefined;
    // Others count from 1.
    if (labels.every((label, k) => key(label) === `y${k + 1}`) && names[0] === 'y0')
      return undefined;
    if (order.includes(-1)) this.refuse(`it has no value named "${names[order.indexOf(-1)]}".`);
    const used = new Set(order);
    const twice = labels.find(
      (label, k) => places.get(key(label)) !== k && used.has(places.get(key(label)) ?? -1),
    );
    if (twice !== undefined || used.size < names.length)
      this.refuse(`the name "${twice ?? names[0]}" is ambiguous: it occurs twice.`);
    return order;
  }

  private refuseRow({ line, cells }: Row, labelled: boolean): never {
    const cell = cells.slice(labelled && cells.length > 1 ? 1 : 0).find((each) => !isNumeric(each));
    if (cell === undefined) this.refuse(`line ${line} is not a name and one number.`);
    const what =
      cell === '' ? 'a value is missing' : `"${cell.slice(0, 60)}" is not a finite number`;
    const separators = /\d[.,\s']\d{3}[.,]\d/.test(cell) ? ' Leave out thousands separators.' : '';
    return this.refuse(`line ${line}: ${what}.${separators}`);
  }

  private refuse(reason: string): never {
    throw new InputError(this.file, reason);
  }
}

/** One column with decimal commas has no semicolon to show it, and looks like two columns. */
function isDecimalCommaColumn(rows: readonly Row[], size: number, file: string): boolean {
  const numbers = rows.filter(({ cells }) => cells.every(isNumeric));
  const joinable = ({ cells }: Row): boolean =>
    cells.length === 1 ||
    (cells.length === 2 && /^\d/.test(cells[1]) && isNumeric(cells.join(',')));
  if (
    numbers.length !== size ||
    !numbers.every(joinable) ||
    numbers.every(({ cells }) => cells.length === 1)
  )
    return false;
  const header = rows[rows.indexOf(numbers[0]) - 1];
  if (header?.cells.length === 2 && numbers.every(({ cells }) => cells.length === 2)) return false;
  if (header || size === 1 || !countsRows(numbers)) return true;
  const reason = `line ${numbers[0].line}: "${numbers[0].cells.join(',')}" is ambiguous: one number, or an index and a value.`;
  throw new InputError(file, `${reason} Add a header line, or use decimal points.`);
}

/** The state in a CSV file: a row, a column, names with values, a grid, or this command's output. */
export function readInitialState(
  data: Uint8Array,
  file: string,
  names: readonly string[],
): InitialState {
  const text = decodeText(data, file);
  let delimiter = delimiterOf(text);
  let rows = splitRows(text, delimiter, file);
  if (delimiter === ',' && isDecimalCommaColumn(rows, names.length, file)) {
    rows = splitRows(text, (delimiter = '\t'), file);
  }
  const lastData = rows.findLastIndex(({ cells }) => !cells[0].startsWith('#'));
  const firstData = rows.findIndex(({ cells }) => isNumeric(cells[0]));
  const isComment = ({ cells }: Row, i: number): boolean =>
    i > lastData || (firstData >= 0 && i > firstData && cells[0].startsWith('# '));
  rows = rows.filter((row, i) => !isComment(row, i));
  if (rows.length === 0) throw new InputError(file, 'it is empty.');
  return new Sheet(rows, file, names).read(delimiter);
}
