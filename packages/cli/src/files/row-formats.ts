import Papa from 'papaparse';

export type FormatName = 'csv' | 'json' | 'npy';

/** A file of rows: a header of fixed length, the rows, and a trailer. */
export interface RowFormat {
  /** Only that of `npy` counts the rows. */
  header(rows: number): Buffer;
  encode(t: number, y: Float64Array, index: number): string | Uint8Array;
  /** The row that starts at `at`, and where it ends. `null` means that the bytes end too soon. */
  decode(bytes: Buffer, at: number): { row: Float64Array; end: number } | null;
  trailer(summary: object): string;
}

const NPY_HEADER_BYTES: number = 128;
const NEWLINE: number = 10;

function parseRow(text: string): Float64Array {
  return Float64Array.from(text.split(','), parseFloat);
}

function csv(columns: readonly string[]): RowFormat {
  // A spreadsheet runs a cell that starts like a formula, and in some countries splits at ";".
  const line = Papa.unparse([columns], {
    escapeFormulae: /^\s*[=+\-@]|^[\t\r]/,
    quotes: (name: string) => /[;\t]/.test(name),
  });
  const header = Buffer.from(`${line}\n`);
  return {
    header: () => header,
    encode: (t, y) => `${t},${y.join(',')}\n`,
    decode(bytes, at) {
      const end = bytes.indexOf(NEWLINE, at) + 1;
      return end === 0 ? null : { row: parseRow(bytes.toString('latin1', at, end)), end };
    },
    trailer: () => '',
  };
}

function json(columns: readonly string[]): RowFormat {
  const header = Buffer.from(`{"columns":${JSON.stringify(columns)},"rows":[`);
  const plain = (_: string, value: unknown): unknown =>
    value instanceof Float64Array ? Array.from(value) : value;
  return {
    header: () => header,
    encode: (t, y, index) => `${index > 0 ? ',' : ''}\n[${t},${y.join(',')}]`,
    decode(bytes, at) {
      const end = bytes.indexOf(']', at) + 1;
      if (end === 0) return null;
      return { row: parseRow(bytes.toString('latin1', at, end).replace(/^,?\n\[/, '')), end };
    },
    trailer: (summary) => `\n],${JSON.stringify(summary, plain).slice(1)}\n`,
  };
}

/** NumPy's format 1.0: one matrix of little-endian doubles, row by row. */
function npy({ length: width }: readonly string[]): RowFormat {
  return {
    header(rows) {
      const fields = `{'descr': '<f8', 'fortran_order': False, 'shape': (${rows}, ${width}), }`;
      const start = `\x93NUMPY\x01\x00${String.fromCharCode(NPY_HEADER_BYTES - 10)}\x00`;
      return Buffer.from(`${(start + fields).padEnd(NPY_HEADER_BYTES - 1)}\n`, 'latin1');
    },
    encode(t, y) {
      const bytes = Buffer.allocUnsafe(8 * width);
      const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
      view.setFloat64(0, t, true);
      for (let i = 0; i < y.length; i++) view.setFloat64(8 * (i + 1), y[i], true);
      return bytes;
    },
    decode(bytes, at) {
      const end = at + 8 * width;
      if (end > bytes.length) return null;
      const row = Float64Array.from({ length: width }, (_, i) => bytes.readDoubleLE(at + 8 * i));
      return { row, end };
    },
    trailer: () => '',
  };
}

export function rowFormat(name: FormatName, columns: readonly string[]): RowFormat {
  return { csv, json, npy }[name](columns);
}
