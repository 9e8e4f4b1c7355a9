import { InputError, type RunOptions } from '@gnomon-ode/core';
import { isList, isRecord } from '@gnomon-ode/core/internal';
import { DEFAULT_ATOL, DEFAULT_RTOL } from '../input/options.js';

/** Options that have no effect on the steps. A restored run may set them as it likes. */
const FREE: readonly string[] = [
  'saveAt',
  'saveEvery',
  'errorEstimate',
  'dense',
  'maxOutputBytes',
  'maxSteps',
  'onStep',
  'onWarning',
  'signal',
  'container',
];
/** Stands for a function, which cannot be stored. */
const CODE: string = '<function>';

function plainForm(value: unknown): unknown {
  if (typeof value === 'function') return CODE;
  if (isList(value)) return Array.from(value, plainForm);
  if (!isRecord(value)) return value ?? null;
  if (typeof value.create === 'function') return { name: value.name, create: CODE };
  const keys = Object.keys(value).filter(
    (key) => value[key] !== undefined && value[key] !== Infinity,
  );
  return Object.fromEntries(keys.sort().map((key) => [key, plainForm(value[key])]));
}

/** The options that decide the steps, as JSON. */
export function savedOptions<V>(options: RunOptions<V>): Record<string, unknown> {
  const { rtol = DEFAULT_RTOL, atol = DEFAULT_ATOL } = options;
  const deciding = Object.entries({ ...options, rtol, atol }).filter(
    ([key]) => !FREE.includes(key),
  );
  return plainForm(Object.fromEntries(deciding)) as Record<string, unknown>;
}

/** The given options, completed from the saved ones. One that differs from them is refused. */
export function restoredOptions<V>(
  saved: Record<string, unknown>,
  given: RunOptions<V>,
): RunOptions<V> {
  const options: Record<string, unknown> = { ...given };
  for (const [key, value] of Object.entries(saved)) {
    if (options[key] !== undefined) continue;
    if (JSON.stringify(value).includes(CODE)) {
      throw new InputError(key, 'the checkpoint was taken with this option. Give it again.');
    }
    options[key] = value;
  }
  for (const [key, value] of Object.entries(savedOptions(options))) {
    // The method that a default or a name stands for is compared once it is resolved.
    if (key === 'method' && saved.method === undefined) continue;
    const before = JSON.stringify(saved[key]) ?? 'unset';
    if (JSON.stringify(value) === before) continue;
    const reason = `it differs from the checkpoint's, which is ${before.slice(0, 80)}.`;
    throw new InputError(key, `${reason} To change it, start a new run from the restored state.`);
  }
  return options;
}
