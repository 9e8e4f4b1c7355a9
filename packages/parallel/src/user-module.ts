import { pathToFileURL } from 'node:url';
import { InputError } from '@gnomon-ode/core';
import { check } from '@gnomon-ode/core/internal';

/** The address of a module that is given as a URL, or as a path from the working directory. */
export function moduleUrl(module: string | URL): string {
  const isAddress = (x: unknown): boolean =>
    x instanceof URL || (typeof x === 'string' && x !== '');
  check.expecting('the URL or the path of a module', isAddress)(module, 'module');
  const text = String(module);
  return module instanceof URL || /^(file|data):/.test(text) ? text : pathToFileURL(text).href;
}

/** The function that a module exports by default. */
export async function loadDefault(url: string): Promise<(...args: unknown[]) => unknown> {
  let loaded: { default?: unknown };
  try {
    loaded = await import(/* @vite-ignore */ url);
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw new InputError('module', `cannot load ${url}: ${reason}`, { cause });
  }
  if (typeof loaded.default === 'function') return loaded.default as () => unknown;
  throw new InputError('module', `${url} must export a function by default.`);
}
