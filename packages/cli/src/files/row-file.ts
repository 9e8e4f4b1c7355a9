import {
  closeSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  openSync,
  readSync,
  statSync,
} from 'node:fs';
import { isatty } from 'node:tty';
import { InputError } from '@gnomon-ode/core';
import type { RowSink } from '@gnomon-ode/study/internal';
import { writeAll, writeFailure } from './paths.js';
import type { RowFormat } from './row-formats.js';

/** The other end of the pipe has closed. */
export class ReaderLeft extends Error {}

const CHUNK_BYTES: number = 2 ** 20;

/** The whole rows of an open file from `start` on, each with the offset of its end. */
function* rowsOf(
  descriptor: number,
  format: RowFormat,
  start: number,
): Generator<{ row: Float64Array; end: number }> {
  for (let position = start, size = CHUNK_BYTES; ;) {
    const buffer = Buffer.allocUnsafe(size);
    const bytes = buffer.subarray(0, readSync(descriptor, buffer, 0, size, position));
    let at = 0;
    for (let next; (next = format.decode(bytes, at)); at = next.end) {
      yield { row: next.row, end: position + next.end };
    }
    if (bytes.length < size) return;
    if (at === 0) size *= 2;
    position += at;
  }
}

/** Streams rows to a file, or to standard output. Nothing is changed before `open`. */
export class RowFile {
  /** Set once the rows were going to a terminal, and that has closed. Later rows are dropped. */
  terminalClosed: boolean = false;
  private readonly onTerminal: boolean;
  private descriptor: number | undefined;
  private seekable: boolean = false;
  private pending: Uint8Array[] = [];
  private text: string = '';
  private pendingBytes: number = 0;
  private rows: number = 0;
  /** The bytes of the file that are good. */
  private length: number = 0;

  constructor(
    private readonly path: string | undefined,
    private readonly format: RowFormat,
  ) {
    this.onTerminal = path === undefined && isatty(1);
  }

  /**
   * Keeps the rows of an existing file that precede a checkpoint, and shows them to `sink`. Later
   * ones, which a killed run leaves, will be written again.
   * @param last The row that the file must have reached.
   */
  resume(
    precedes: (t: number) => boolean,
    last: { t: number | undefined; y?: Float64Array },
    sink: RowSink,
  ): void {
    const { path, format } = this;
    const status = path === undefined ? undefined : statSync(path, { throwIfNoEntry: false });
    if (path === undefined || !status?.isFile() || status.size === 0) return;
    const refuse = (reason: string): never => {
      throw new InputError(path, `${reason} Give the first run's flags again, or a new --out.`);
    };
    const descriptor = openSync(path, 'r');
    let kept: Float64Array | undefined;
    try {
      const header = format.header(0);
      const found = Buffer.alloc(header.length);
      readSync(descriptor, found, 0, found.length, 0);
      const uncounted = (bytes: Buffer): string =>
        bytes.toString('latin1').replace(/('shape': \()\d+(.*?) *\n/, '$1$2');
      if (uncounted(found) !== uncounted(header)) refuse('its header is not that of this run.');
      this.length = header.length;
      for (const { row, end } of rowsOf(descriptor, format, header.length)) {
        if (!precedes(row[0])) break;
        sink(row[0], row.subarray(1));
        [kept, this.length] = [row, end];
        this.rows++;
      }
    } finally {
      closeSync(descriptor);
    }
    if (kept === undefined) return;
    // Version 0.1.0 rounded the times of --save-every a little differently.
    if (last.t === undefined || Math.abs(kept[0] - last.t) > 1e-14 * Math.abs(last.t)) {
      refuse(`its rows end at t = ${kept[0]}, which is not where the checkpoint goes on.`);
    }
    if (last.y?.some((value, i) => value !== kept[i + 1])) refuse('its rows are of another run.');
  }

  open(): void {
    if (this.descriptor !== undefined) return;
    const { path, length } = this;
    this.guarded(() => {
      this.descriptor = path === undefined ? 1 : openSync(path, length > 0 ? 'r+' : 'w');
      this.seekable = path !== undefined && fstatSync(this.descriptor).isFile();
      if (length > 0) ftruncateSync(this.descriptor, length);
      else this.append(this.format.header(0));
    });
  }

  add(t: number, y: Float64Array): void {
    const row = this.format.encode(t, y, this.rows++);
    if (typeof row === 'string') this.text += row;
    else this.pending.push(row);
    this.pendingBytes += row.length;
    if (this.descriptor !== undefined && this.pendingBytes > CHUNK_BYTES / 16) this.flush();
  }

  flush(): void {
    this.open();
    const bytes = Buffer.concat([...this.pending, Buffer.from(this.text)]);
    [this.pending, this.text, this.pendingBytes] = [[], '', 0];
    this.guarded(() => {
      this.append(bytes);
      const header = this.format.header(this.rows);
      const counts = !header.equals(this.format.header(0));
      if (this.seekable && counts) writeAll(this.descriptor as number, header, 0);
    });
  }

  sync(): void {
    this.flush();
    if (this.seekable) this.guarded(() => fsyncSync(this.descriptor as number));
  }

  close(summary: object): void {
    this.text += this.format.trailer(summary);
    this.flush();
    if (this.path !== undefined) this.guarded(() => closeSync(this.descriptor as number));
  }

  private append(bytes: Uint8Array): void {
    writeAll(this.descriptor as number, bytes, this.seekable ? this.length : null);
    this.length += bytes.length;
  }

  private guarded(action: () => void): void {
    try {
      action();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EPIPE' || code === 'ECONNRESET') throw new ReaderLeft();
      this.terminalClosed = this.onTerminal && code === 'EIO';
      if (!this.terminalClosed) throw writeFailure(this.path ?? 'standard output', error);
    }
  }
}
