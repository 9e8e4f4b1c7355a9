import { closeSync, fsyncSync, openSync, renameSync, rmSync, writeSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError } from '@gnomon-ode/core';
import { check } from '@gnomon-ode/core/internal';

/** One call of `write` takes less than 2 GiB. */
const CHUNK: number = 2 ** 30;

function synced(path: string, flags: string, action?: (descriptor: number) => void): void {
  const descriptor = openSync(path, flags);
  try {
    action?.(descriptor);
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** A failure of the file system, as the fault of this path. */
export function fileError(action: string, file: string, cause: unknown): InputError {
  return new InputError('file', `cannot ${action} ${file}: ${(cause as Error).message}`, { cause });
}

/**
 * Writes a checkpoint so that a crash at any moment leaves the old file or the new one, whole.
 * The bytes go to `file.partial` first.
 */
export function writeCheckpointFile(file: string, bytes: Uint8Array): void {
  check.text(file, 'file');
  check.expecting('the bytes of checkpoint()', (x) => x instanceof Uint8Array)(bytes, 'bytes');
  const partial = `${file}.partial`;
  let opened = false;
  try {
    synced(partial, 'w', (descriptor) => {
      opened = true;
      for (let at = 0; at < bytes.length;) {
        at += writeSync(descriptor, bytes, at, Math.min(CHUNK, bytes.length - at));
      }
    });
    renameSync(partial, file);
  } catch (cause) {
    if (opened) rmSync(partial, { force: true });
    throw fileError('write', file, cause);
  }
  try {
    synced(dirname(file), 'r');
  } catch {
    // Windows and some network file systems cannot sync a folder. The rename is atomic anyway.
  }
}
