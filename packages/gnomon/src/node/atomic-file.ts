import {
  closeSync,
  fstatSync,
  fsyncSync,
  lstatSync,
  openSync,
  readlinkSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeSync,
} from 'node:fs';
import { dirname, isAbsolute, sep } from 'node:path';
import { InputError } from '@gnomon-ode/core';
import { check } from '@gnomon-ode/core/internal';

/** One call of `read` or `write` takes less than 2 GiB. */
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

/** A rename would replace a device or a pipe, and reading one may never end. */
function refuseSpecialFile(file: string): void {
  // Without `bigint`, Node's next import finds a pipe's status in a shared buffer, and misses links.
  const status = statSync(file, { bigint: true, throwIfNoEntry: false });
  if (!status || status.isFile() || status.isDirectory()) return;
  throw new Error('it is a device, a pipe or a socket. A checkpoint needs a regular file.');
}

/** The file that a write to this path must replace. Symbolic links lead to it, even if it is new. */
export function writeTarget(file: string): string {
  // This also fails for a cycle of links, so the loop ends.
  refuseSpecialFile(file);
  let path = file;
  while (lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) {
    const link = readlinkSync(path);
    // Not `join`, which would cancel a `..` against a folder that is itself a link.
    path = isAbsolute(link) ? link : realpathSync.native(dirname(path)) + sep + link;
  }
  return path;
}

/** Reads the bytes of a checkpoint. Unlike `readFileSync`, it also reads files of over 2 GiB. */
export function readCheckpointFile(file: string): Uint8Array {
  check.text(file, 'file');
  let descriptor: number | undefined;
  try {
    refuseSpecialFile(file);
    descriptor = openSync(file, 'r');
    const bytes = new Uint8Array(fstatSync(descriptor).size);
    let at = 0;
    for (let count = -1; count !== 0; at += count) {
      count = readSync(descriptor, bytes.subarray(at, at + CHUNK));
    }
    return bytes.subarray(0, at);
  } catch (cause) {
    throw fileError('read', file, cause);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/**
 * Writes a checkpoint so that a crash at any moment leaves the old file or the new one, whole.
 * The bytes go to `file.partial` first. If `file` is a symbolic link, its target is written.
 */
export function writeCheckpointFile(file: string, bytes: Uint8Array): void {
  check.text(file, 'file');
  check.expecting('the bytes of checkpoint()', (x) => x instanceof Uint8Array)(bytes, 'bytes');
  let target: string;
  let opened: string | undefined;
  try {
    target = writeTarget(file);
    const partial = `${target}.partial`;
    refuseSpecialFile(partial);
    synced(partial, 'w', (descriptor) => {
      opened = partial;
      for (let at = 0; at < bytes.length;) {
        at += writeSync(descriptor, bytes.subarray(at, at + CHUNK));
      }
    });
    renameSync(partial, target);
  } catch (cause) {
    if (opened) rmSync(opened, { force: true });
    throw fileError('write', file, cause);
  }
  try {
    synced(dirname(target), 'r');
  } catch {
    // Windows and some network file systems cannot sync a folder. The rename is atomic anyway.
  }
}
