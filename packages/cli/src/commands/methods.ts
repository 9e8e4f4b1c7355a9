import { InputError, type MethodInfo } from '@gnomon-ode/core';
import { check, isOtherNameOf, suggestNames } from '@gnomon-ode/core/internal';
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

/** The words that people search by, and the families that they mean. */
const KINDS: readonly (readonly [words: RegExp, families: RegExp])[] = [
  [/^stiff$/, /^(switching|bdf|radau|rosenbrock|dirk)$/],
  [/^implicit$/, /^(bdf|radau|rosenbrock|dirk)$/],
  [/^(nonstiff|explicit)$/, /^erk$/],
  [/^(rungekutta|rk)$/, /^(erk|dirk|ark|radau)$/],
  [/^(imex|additive)$/, /^ark$/],
  [/^daes?$/, /^(bdf|radau|rosenbrock)$/],
  [/^multistep$/, /^bdf$/],
  [/^multirate$/, /mri|mis$|^mer[kb]$/],
  [/^(stabilized|chebyshev|diffusion|parabolic)$/, /^stabilised$/],
  [/^(waves?|hamiltonian)$/, /^(pirk|symplectic)$/],
];

/** The methods that `text` may mean: first by another library's name, then by kind, then by letters. */
export function search(methods: MethodInfo[], text: string): MethodInfo[] {
  const wanted = text.toLowerCase();
  const kind = KINDS.find(([words]) => words.test(wanted.replace(/[\s_-]/g, '')))?.[1];
  const tests: ((method: MethodInfo) => boolean | undefined)[] = [
    ({ name }) => isOtherNameOf(name, text),
    ({ family }) => kind?.test(family),
    ({ name, family, source = '' }) => `${name} ${family} ${source}`.toLowerCase().includes(wanted),
  ];
  return [...new Set(tests.flatMap((test) => methods.filter(test)))];
}

export function methodsCommand(text: string = '', flags: MethodsFlags): void {
  const chosen = search(inFamilies(listMethods(), flags.family), text).filter(
    ({ order, embeddedOrder }) =>
      order === (flags.order ?? order) &&
      order >= (flags.minOrder ?? 0) &&
      (embeddedOrder !== null || !flags.adaptive),
  );
  if (flags.json) return print(JSON.stringify(chosen, null, 2));
  if (chosen.length === 0)
    return console.error('No method fits. `gnomon-ode methods` lists them all.');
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
