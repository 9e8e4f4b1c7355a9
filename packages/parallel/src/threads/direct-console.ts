import { Console } from 'node:console';
import { writeSync } from 'node:fs';
import { Writable } from 'node:stream';

/** Writes all of it, and waits where a pipe is full. A closed descriptor takes nothing. */
export function writeNow(descriptor: number, bytes: Uint8Array): void {
  for (let at = 0; at < bytes.length;) {
    try {
      at += writeSync(descriptor, bytes, at);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') return;
    }
  }
}

/**
 * A worker's own console needs its event loop, which does not turn during a solve. So progress
 * would show only at the end, and the last lines before a failure would be lost.
 */
export function directConsole(): Console {
  const stream = (descriptor: number): Writable =>
    new Writable({
      write(chunk: Buffer, _encoding, done) {
        writeNow(descriptor, chunk);
        done();
      },
    });
  return new Console(stream(1), stream(2));
}
