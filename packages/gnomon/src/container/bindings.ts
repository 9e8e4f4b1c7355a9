import type { Plugin } from '@gnomon-ode/core';
import type { BindingConstraints, ContainerModuleLoadOptions } from 'inversify';
import { builtinPlugins } from '../builtins/index.js';
import { KINDS, SINGULAR, TOKENS, type Kind } from './tokens.js';

/** Parts of one kind by name. */
export type Parts = Record<string, unknown>;

export type PartsByKind = Partial<Record<Kind, Parts>>;

type Binder = Pick<ContainerModuleLoadOptions, 'bind' | 'isBound'>;

/** The records whose parts also have named bindings. */
const mirrored: WeakSet<object> = new WeakSet();

export function hasNamedBindings(record: Parts): boolean {
  return mirrored.has(record);
}

export function partsOf({ methods, ...others }: Plugin): PartsByKind {
  const byName = methods && Object.fromEntries(methods.map((method) => [method.name, method]));
  const entries = Object.entries({ ...others, methods: byName }).filter(([, parts]) => parts);
  return Object.fromEntries(entries.map(([kind, parts]) => [kind, { ...parts }]));
}

let builtins: Record<Kind, Parts> | undefined;

/** The built-in parts. A run without a container reads them here, and never loads inversify. */
export function builtinParts(): Record<Kind, Parts> {
  if (builtins) return builtins;
  const plugins = builtinPlugins().map(partsOf);
  const merged = KINDS.map((kind) => [kind, Object.assign({}, ...plugins.map((all) => all[kind]))]);
  return (builtins = Object.fromEntries(merged) as Record<Kind, Parts>);
}

/** A request with this tag passes over our own bindings, up to the rank that is its value. */
export const ABOVE_RANK: symbol = Symbol('above rank');
let lastRank: number = 0;

/**
 * As `whenNamed`, but the binding gives way to a user's own binding of the name in its container,
 * and to that of a later plugin. Inversify would refuse the two as ambiguous.
 */
function namedUnlessReplaced(
  { isBound }: Binder,
  name: string,
): (constraints: BindingConstraints) => boolean {
  const rank = ++lastRank;
  const tag = { key: ABOVE_RANK, value: rank };
  return (constraints) => {
    if (constraints.name !== name) return false;
    const above = constraints.tags.get(ABOVE_RANK) as number | undefined;
    if (above !== undefined) return rank > above;
    return !isBound(constraints.serviceIdentifier, { name, tag });
  };
}

/** One named binding for each part. */
export function bindNamed(binder: Binder, all: PartsByKind): void {
  for (const kind of KINDS) {
    const key = SINGULAR[kind];
    if (key === undefined) continue;
    for (const [name, part] of Object.entries(all[kind] ?? {})) {
      const binding = binder.bind<unknown>(TOKENS[key]).toConstantValue(part);
      binding.when(namedUnlessReplaced(binder, name));
    }
  }
}

/** One record for each kind, under its plural token. The parts must have named bindings too. */
export function bindRecords({ bind }: Binder, all: PartsByKind): void {
  for (const kind of KINDS) {
    const record = all[kind];
    if (record === undefined) continue;
    mirrored.add(record);
    bind(TOKENS[kind]).toConstantValue(record);
  }
}
