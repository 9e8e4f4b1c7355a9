import { debuglog } from 'node:util';
import { InputError } from '@gnomon-ode/core';

export const EXIT = { success: 0, failed: 1, refused: 2 } as const;

/** An error that is ready to be shown. */
export class Failure extends Error {
  constructor(
    message: string,
    readonly exitCode: number,
  ) {
    super(message);
  }
}

const debug: (message: string) => void = debuglog('gnomon-ode');

export function toFailure(error: unknown): Failure {
  if (error instanceof Failure) return error;
  if (!(error instanceof Error)) return new Failure(String(error), EXIT.failed);
  debug(`${error.stack}`);
  return new Failure(error.message, error instanceof InputError ? EXIT.refused : EXIT.failed);
}
