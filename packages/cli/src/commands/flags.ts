import { isRecord } from '@gnomon-ode/core/internal';
import { mergeOptions } from '@gnomon-ode/study/internal';
import { InvalidArgumentError, Option } from 'commander';

export function number(text: string): number {
  const value = text.trim() === '' ? NaN : Number(text.replaceAll('−', '-'));
  if (Number.isNaN(value))
    throw new InvalidArgumentError('It is not a number such as 0.5 or 1e-6.');
  return value;
}

export function positive(text: string): number {
  const value = number(text);
  if (!(value > 0 && value < Infinity)) throw new InvalidArgumentError('It must be positive.');
  return value;
}

export function names(text: string): string[] {
  return text.split(',').map((name) => name.trim());
}

export function numbers(text: string): number[] {
  return names(text).map(number);
}

function oneOrMore(text: string): number | number[] {
  return text.includes(',') ? numbers(text) : number(text);
}

/** Adds `fast.rtol=1e-8` to the earlier settings. The value is JSON, or else text. */
function setting(text: string, earlier: object = {}): object {
  const [, path, written] = /^([\w.]+)=(.+)$/s.exec(text) ?? [];
  if (!path) throw new InvalidArgumentError('Write it as NAME=VALUE, such as fast.rtol=1e-8.');
  let value: unknown;
  try {
    value = JSON.parse(written);
  } catch {
    value = Number.isNaN(Number(written)) ? written : Number(written);
  }
  const nested = path.split('.').reduceRight((inner, key) => ({ [key]: inner }), value);
  return mergeOptions(earlier, nested as object);
}

type Parser = (text: string, earlier?: object) => unknown;
export type FlagRow = readonly [flags: string, description: string, parse?: Parser];

export function toOption([flags, description, parse]: FlagRow): Option {
  const option = new Option(flags, description);
  return parse ? option.argParser(parse as (text: string) => unknown) : option;
}

/** The flags of `solve` and `compare` that change the problem. */
export interface ProblemFlags {
  initial?: string;
  tspan?: number[];
  set?: object;
  quiet?: boolean;
}

export const PROBLEM_FLAGS: readonly FlagRow[] = [
  ['--initial <file>', 'take the initial state from a CSV file'],
  ['--tspan <start,end>', "replace the problem's span", numbers],
];

// Each of these flags sets the option of the same name.
export const METHOD_FLAGS: readonly FlagRow[] = [
  ['-m, --method <name>', 'a name from `gnomon-ode methods`, or a method file'],
  ['--rtol <x>', 'relative tolerance (default 1e-6)', number],
  ['--fixed-step <h>', 'take steps of this size, with no error test', number],
];
export const SOLVER_FLAGS: readonly FlagRow[] = [
  ['--atol <x,...>', 'absolute tolerance: one, or one for each component', oneOrMore],
  ['--initial-step <h>', 'the first step to try', number],
  ['--min-step <h>', 'the smallest step', number],
  ['--max-step <h>', 'the largest step', number],
  ['--max-steps <n>', 'the steps allowed', number],
  ['--stop-at <t,...>', 'times to land on, for discontinuities', numbers],
  ['--controller <name>', 'the step-size controller, such as pi'],
  ['--linear-solver <name>', 'such as dense, band, sparse or gmres'],
  ['--preconditioner <name>', 'for a Krylov solver, such as ilu0'],
  ['--nonlinear-solver <name>', 'newton or fixed-point'],
  ['--vectors <name>', 'plain or simd'],
];
export const SET_FLAG: FlagRow = [
  '--set <name=value>',
  'any other option, such as fast.method=dop853; may be repeated',
  setting,
];

/** The library's options that these flags set. */
export function optionsFrom(
  flags: ProblemFlags,
  rows: readonly FlagRow[],
): Record<string, unknown> {
  const keys = rows.map((row) => toOption(row).attributeName());
  const given = Object.entries(flags).filter(([key]) => keys.includes(key));
  return mergeOptions(isRecord(flags.set) ? flags.set : {}, Object.fromEntries(given));
}
