import { InputError } from '@gnomon-ode/core';
import { describeValue } from '@gnomon-ode/core/internal';

type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be';

const BYTE_ORDER_MARKS: readonly (readonly [Encoding, readonly number[]])[] = [
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
];

const NOT_TEXT: readonly (readonly [string, readonly number[]])[] = [
  ['compressed with gzip. Unpack it first', [0x1f, 0x8b]],
  ['a zip archive or an office document. Save it as plain text', [0x50, 0x4b, 3, 4]],
  ['an office document. Save it as plain text', [0xd0, 0xcf, 0x11, 0xe0]],
  ['rich text. Save it as plain text', [0x7b, 0x5c, 0x72, 0x74, 0x66]],
];

function startsWith(bytes: Uint8Array, prefix: readonly number[]): boolean {
  return prefix.every((byte, i) => bytes[i] === byte);
}

/** Without a mark, a wide encoding shows by the zero bytes of its first character. */
function detectEncoding(bytes: Uint8Array): Encoding {
  const marked = BYTE_ORDER_MARKS.find(([, mark]) => startsWith(bytes, mark));
  if (marked) return marked[0];
  const zeros = Array.from(bytes.subarray(0, 4), (byte) => (byte === 0 ? '0' : 'x')).join('');
  if (zeros === 'x000') return 'utf-32le';
  if (zeros === '000x') return 'utf-32be';
  if (zeros.startsWith('x0')) return 'utf-16le';
  return zeros.startsWith('0x') ? 'utf-16be' : 'utf-8';
}

/** `TextDecoder` lacks UTF-32. */
function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = '';
  for (let i = 0; i < bytes.length; i += 4) {
    text += String.fromCodePoint(view.getUint32(i, littleEndian));
  }
  return text;
}

/** The line, from 1, on which the character at `index` stands. */
export function lineAt(text: string, index: number): number {
  return text.slice(0, index).split(/\r\n?|\n/).length;
}

function decodeBytes(bytes: Uint8Array, field: string): string {
  const binary = NOT_TEXT.find(([, start]) => startsWith(bytes, start));
  if (binary) throw new InputError(field, `it is ${binary[0]}.`);
  const encoding = detectEncoding(bytes);
  try {
    if (encoding.startsWith('utf-32')) return decodeUtf32(bytes, encoding === 'utf-32le');
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (cause) {
    if (encoding !== 'utf-8') {
      const reason = `it starts as ${encoding.toUpperCase()}, but is damaged or cut short.`;
      throw new InputError(field, `${reason} Save it as UTF-8.`, { cause });
    }
    const text = new TextDecoder().decode(bytes);
    const reason = `line ${lineAt(text, text.indexOf('\ufffd'))} is not valid UTF-8`;
    const advice = 'the file may be in a legacy code page such as Windows-1252. Save it as UTF-8.';
    throw new InputError(field, `${reason}: ${advice}`, { cause });
  }
}

/**
 * The text of a file in UTF-8, UTF-16 or UTF-32, without its byte-order mark. Anything else is an
 * `InputError` for `field` that names the cause: a code page is never guessed.
 */
export function decodeText(
  data: Uint8Array | ArrayBuffer | string,
  field: string = 'file',
): string {
  let text: string;
  if (typeof data === 'string') text = data;
  else if (data instanceof ArrayBuffer) text = decodeBytes(new Uint8Array(data), field);
  else if (ArrayBuffer.isView(data)) {
    text = decodeBytes(new Uint8Array(data.buffer, data.byteOffset, data.byteLength), field);
  } else throw new InputError(field, `expected bytes or text, got ${describeValue(data)}.`);
  // Old DOS tools end a file with Ctrl-Z.
  text = text.replace(/^\ufeff+/, '').slice(0, text.endsWith('\x1a') ? -1 : undefined);
  const zero = text.indexOf('\0');
  if (zero < 0) return text;
  throw new InputError(
    field,
    `line ${lineAt(text, zero)} has a zero byte: it is binary, or UTF-16 that was read as UTF-8.`,
  );
}
