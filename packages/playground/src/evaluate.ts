import { InputError } from '@gnomon-ode/core';
import { transform } from 'sucrase';
import { requireFor } from './modules.js';

/** An error, with the line of the editor that it comes from if that is known. */
export interface Fault {
  message: string;
  line: number | undefined;
}

/** The name of the editor's text in stack traces. */
const FILE: string = 'playground-problem.js';

/** Runs a problem file and returns its exports. Every line keeps its number. */
export async function evaluate(source: string): Promise<Record<string, unknown>> {
  const { code } = transform(source, {
    transforms: ['typescript', 'imports'],
    disableESTransforms: true,
  });
  const wrapped = `(async function (exports, require) {${code}\n})\n//# sourceURL=${FILE}`;
  let body: (exports: object, require: unknown) => Promise<void>;
  try {
    body = globalThis.eval(wrapped);
  } catch (error) {
    // Sucrase passes some mistakes, such as a name declared twice, and `eval` gives no position.
    (await import('acorn')).parse(wrapped, { ecmaVersion: 'latest' });
    throw error;
  }
  const exports = {};
  await body(exports, await requireFor(code));
  return exports;
}

/** The line that sets the property which an `InputError` names, if exactly one line does. */
function lineOfField(field: string, source: string): number | undefined {
  const key = /(\w+)(\[\d+\])*$/.exec(field)?.[1];
  if (key === undefined) return undefined;
  const sets = new RegExp(`(^|[{,])\\s*${key}\\s*[:(,]`);
  const lines = source.split('\n').flatMap((text, k) => (sets.test(text) ? [k + 1] : []));
  return lines.length === 1 ? lines[0] : undefined;
}

export function faultOf(error: unknown, source: string): Fault {
  if (!(error instanceof Error)) return { message: String(error), line: undefined };
  const parsed = error instanceof SyntaxError && /^(.*) \((\d+):\d+\)$/s.exec(error.message);
  if (parsed) return { message: parsed[1], line: Number(parsed[2]) };
  const frame = new RegExp(`${FILE}:(\\d+)`).exec(error.stack ?? '');
  if (frame) return { message: error.message, line: Number(frame[1]) };
  const line = error instanceof InputError ? lineOfField(error.field, source) : undefined;
  return { message: error.message, line };
}
