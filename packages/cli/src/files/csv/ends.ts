import { closeSync, openSync, readSync } from 'node:fs';

function readPart(descriptor: number, start: number, length: number): Buffer {
  const buffer = Buffer.alloc(length);
  return buffer.subarray(0, readSync(descriptor, buffer, 0, length, start));
}

/** The bytes of a line feed, in UTF-8 or in the UTF-16 that a byte-order mark announces. */
function lineFeedOf(head: Buffer): Buffer {
  const mark = head.readUInt16BE(0);
  return Buffer.from(mark === 0xfffe ? [10, 0] : mark === 0xfeff ? [0, 10] : [10]);
}

/**
 * The whole lines within `length` bytes of each end of a text file, joined. It is `undefined` if
 * either end has no whole line.
 */
export function readEnds(path: string, size: number, length: number): Buffer | undefined {
  const descriptor = openSync(path, 'r');
  try {
    const [head, tail] = [0, size - length].map((start) => readPart(descriptor, start, length));
    const feed = lineFeedOf(head);
    const [last, first] = [head.lastIndexOf(feed), tail.indexOf(feed)];
    if (last < 0 || first < 0 || !tail.subarray(first).some(isDigit)) return undefined;
    return Buffer.concat([head.subarray(0, last), tail.subarray(first)]);
  } finally {
    closeSync(descriptor);
  }
}

function isDigit(byte: number): boolean {
  return byte >= 0x30 && byte <= 0x39;
}
