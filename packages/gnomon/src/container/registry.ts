import { InputError, type Method, type Plugin, type StepperFactory } from '@gnomon-ode/core';
import { suggestNames } from '@gnomon-ode/core/internal';
import { methodOfFactory } from '@gnomon-ode/integrator/internal';
import type { Container } from 'inversify';
import { builtinParts } from './bindings.js';
import { Lookup } from './lookup.js';
import type { DefaultMethodPolicy, Kind, MassMatrixFactory } from './tokens.js';

type Part<K extends Kind> = K extends 'methods'
  ? Method
  : NonNullable<Plugin[K]> extends Readonly<Record<string, infer Factory>>
    ? Factory
    : never;

/** A stepper factory, or an object that only has `create`, takes the name of its binding. */
function asMethod(part: Method | StepperFactory, name: string): Method {
  if (typeof part === 'function') return methodOfFactory(part, name);
  if (part.name !== undefined) return part;
  const create: StepperFactory = (context) => part.create(context);
  return { ...methodOfFactory(create, name), ...part, name, create };
}

/** The parts of one run, by name. Each is resolved once, when it is first asked for. */
export class Registry {
  private readonly lookup: Lookup | undefined;
  private readonly resolved: Map<string, unknown> = new Map();

  /** @param container With none, it has the built-in parts. */
  constructor(container?: Container) {
    this.lookup = container && new Lookup(container);
  }

  /** @param field The option that gave the name. */
  get<K extends Kind>(kind: K, name: string, field: string): Part<K> {
    const part = this.find(kind, name);
    if (part !== undefined) return part;
    const advice = suggestNames(name, this.names(kind));
    throw new InputError(field, `"${name.slice(0, 60)}" is not registered. ${advice}`);
  }

  /** The part of this name, unless it is the built-in one. */
  custom<K extends Kind>(kind: K, name: string): Part<K> | undefined {
    const part = this.lookup && this.find(kind, name);
    return part === builtinParts()[kind][name] ? undefined : part;
  }

  names(kind: Kind): string[] {
    return [
      ...new Set([...Object.keys(builtinParts()[kind]), ...(this.lookup?.names(kind) ?? [])]),
    ];
  }

  /** @param more Further names to try, since not every named binding can be listed. */
  all<K extends Kind>(kind: K, more: readonly string[] = []): Record<string, Part<K>> {
    const entries = [...this.names(kind), ...more].map((name) => [name, this.find(kind, name)]);
    return Object.fromEntries(entries.filter(([, part]) => part !== undefined));
  }

  defaultMethod(): DefaultMethodPolicy | undefined {
    return this.lookup?.single('defaultMethod') as DefaultMethodPolicy | undefined;
  }

  massMatrix(): MassMatrixFactory | undefined {
    return this.lookup?.single('massMatrix') as MassMatrixFactory | undefined;
  }

  private find<K extends Kind>(kind: K, name: string): Part<K> | undefined {
    const builtins = builtinParts()[kind];
    const builtin = Object.hasOwn(builtins, name) ? builtins[name] : undefined;
    if (this.lookup === undefined) return builtin as Part<K> | undefined;
    const key = `${kind}/${name}`;
    if (!this.resolved.has(key)) {
      const part = this.lookup.part(kind, name) ?? builtin;
      this.resolved.set(key, part && kind === 'methods' ? asMethod(part as Method, name) : part);
    }
    return this.resolved.get(key) as Part<K> | undefined;
  }
}
