import {
  accessSync,
  constants,
  existsSync,
  readFileSync,
  statSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { dirname, extname, resolve } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import { InputError } from '@gnomon-ode/core';
import { readCheckpointFile } from '@gnomon-ode/gnomon/node';

function systemReason(error: unknown): string {
  const { errno = 0, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno)?.[1] ?? message;
}

function reading<T>(path: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    throw new InputError(path, `cannot read it: ${systemReason(cause)}.`, { cause });
  }
}

export function readInput(path: string): Buffer {
  return reading(path, () => readFileSync(path));
}

/** A checkpoint may be larger than `readFileSync` can read, or come through a pipe. */
export function readCheckpoint(path: string): Uint8Array {
  return inputSize(path) < 2 ** 30 ? readInput(path) : readCheckpointFile(path);
}

/** In bytes. It is 0 for a pipe. */
export function inputSize(path: string): number {
  return reading(path, () => {
    accessSync(path, constants.R_OK);
    return statSync(path).size;
  });
}

export function writeFailure(path: string, cause: unknown): Error {
  return new Error(`${path}: cannot write it: ${systemReason(cause)}.`, { cause });
}

export function writeOutput(path: string, text: string): void {
  try {
    writeFileSync(path, text);
  } catch (cause) {
    throw writeFailure(path, cause);
  }
}

/** Waits while a pipe is full. */
export function writeAll(descriptor: number, bytes: Uint8Array, position: number | null): void {
  for (let done = 0; done < bytes.length;) {
    try {
      const at = position === null ? null : position + done;
      done += writeSync(descriptor, bytes, done, bytes.length - done, at);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

/** No method has a dot or a slash in its name. */
export function isMethodFile(name: string): boolean {
  return /[./\\]/.test(name);
}

/** The same for two paths of one file. */
function identity(path: string): string {
  if (!existsSync(path)) return resolve(path);
  const { dev, ino } = statSync(path, { bigint: true });
  return `${dev}:${ino}`;
}

function checkWritable(path: string, flag: string): void {
  const exists = existsSync(path);
  if (path === '' || (exists && statSync(path).isDirectory())) {
    throw new InputError(flag, `"${path}" is not the name of a file.`);
  }
  try {
    accessSync(exists ? path : `${dirname(path)}/`, constants.W_OK);
  } catch (cause) {
    throw new InputError(flag, `cannot write ${path}: ${systemReason(cause)}.`, { cause });
  }
}

/** Refuses, before any work, a target that cannot be written or that would replace an input. */
export function checkTargets(
  targets: Record<string, string | undefined>,
  inputs: readonly (string | undefined)[],
): void {
  const taken = new Set(inputs.filter((path) => path !== undefined).map(identity));
  for (const [flag, path] of Object.entries(targets)) {
    if (path === undefined) continue;
    if (taken.has(identity(path))) {
      throw new InputError(flag, `${path} is already an input or an output of this command.`);
    }
    taken.add(identity(path));
    if (flag === '--plot' && extname(path).toLowerCase() !== '.svg') {
      throw new InputError(flag, `plots are SVG, so name a .svg file, not ${path}.`);
    }
    checkWritable(path, flag);
  }
}
