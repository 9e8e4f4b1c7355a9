import { InputError, type MethodInfo } from '@gnomon-ode/core';
import { check, suggestNames } from '@gnomon-ode/core/internal';
import { listMethods } from '@gnomon-ode/gnomon';
import { layOut, print } from './terminal.js';

interface MethodsFlags {
  family?: string[];
  order?: number;
  minOrder?: number;
  adaptive?: boolean;
  json?: boolean;
}

export function inFamilies(methods: MethodInfo[], families: string[] | undefined): MethodInfo[] {
  const known = check.oneOf(...new Set(methods.map(({ family }) => family)));
  for (const family of families ?? []) known(family, '--family');
  return methods.filter(({ family }) => families?.includes(family) ?? true);
}

export function checkMethodName(name: string, methods: MethodInfo[], field: string): void {
  const known = methods.map((method) => method.name);
  if (known.includes(name)) return;
  throw new InputError(field, `"${name}" is no file and no method. ${suggestNames(name, known)}`);
}

export function methodsCommand(text: string = '', flags: MethodsFlags): void {
  const chosen = inFamilies(listMethods(), flags.family).filter(
    ({ name, family, source = '', order, embeddedOrder }) =>
      `${name} ${family} ${source}`.toLowerCase().includes(text.toLowerCase()) &&
      order === (flags.order ?? order) &&
      order >= (flags.minOrder ?? 0) &&
      (embeddedOrder !== null || !flags.adaptive),
  );
  if (flags.json) return print(JSON.stringify(chosen, null, 2));
  if (chosen.length === 0) return console.error('No method fits.');
  const rows = chosen.map(({ name, family, order, embeddedOrder, source = '' }) => [
    name,
    family,
    `${order}`,
    `${embeddedOrder ?? '-'}`,
    source,
  ]);
  print(
    layOut({ columns: ['name', 'family', 'order', 'embedded', 'source'], rows, numeric: [2, 3] }),
  );
}
