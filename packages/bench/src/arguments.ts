import { InputError } from 'gnomon-ode';

/** Refuses a `part` that is given and is none of `parts`. */
export function checkPart(part: string | undefined, parts: readonly string[]): void {
  if (part === undefined || parts.includes(part)) return;
  throw new InputError('part', `"${part}" is none of ${parts.join(', ')}.`);
}

export function readPositive(text: string, name: string): number {
  const value = Number(text);
  if (value > 0 && value < Infinity) return value;
  throw new InputError(name, `"${text}" is not a positive number.`);
}

export function readCount(text: string, name: string): number {
  const value = readPositive(text, name);
  if (Number.isInteger(value)) return value;
  throw new InputError(name, `"${text}" is not an integer.`);
}
