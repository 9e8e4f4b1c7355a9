import { InputError } from '@gnomon-ode/core';
import { describeValue, isRecord } from '@gnomon-ode/core/internal';
import type { Container, GetAllOptions } from 'inversify';
import { ABOVE_RANK, builtinParts, hasNamedBindings, type Parts } from './bindings.js';
import type { Origin } from './bound-names.js';
import { ORIGIN, SINGULAR, TOKENS, type Kind, type Tokens } from './tokens.js';

/** Only a binding that has no name answers to this one. */
const NO_NAME: symbol = Symbol('no name');
/** Only the bindings that users made with `bind` answer to this tag. */
const USERS_OWN: GetAllOptions['tag'] = { key: ABOVE_RANK, value: Infinity };

/** A bound value, with what inversify tells of its binding. */
interface Bound<T> {
  readonly value: T;
  /** It is higher for a binding that was made later. */
  readonly id: number;
  /** It is lower for a nearer container. */
  readonly distance: number;
}

function refuse(
  key: keyof Tokens,
  name: string | undefined,
  reason: string,
  cause?: unknown,
): never {
  const named = name === undefined ? '' : ` named "${name.slice(0, 60)}"`;
  throw new InputError('container', `the binding of TOKENS.${key}${named} ${reason}`, { cause });
}

function checkPart(key: keyof Tokens, name: string | undefined, value: unknown): void {
  const isMethod = key === 'method' || key === 'methods';
  if (typeof value === 'function') return;
  if (isMethod && isRecord(value) && typeof value.create === 'function') return;
  const wanted = isMethod ? 'a method with create(), or a stepper factory' : 'a function';
  refuse(key, name, `must give ${wanted}, but gives ${describeValue(value)}.`);
}

function checkRecord(kind: Kind, value: unknown): void {
  const isOneMethod = isRecord(value) && typeof value.name === 'string' && 'create' in value;
  if (isRecord(value) && !isOneMethod) return;
  const key = SINGULAR[kind];
  const advice = key ? ` To bind one part, use TOKENS.${key} with whenNamed(name).` : '';
  const given = isOneMethod ? 'one method' : describeValue(value);
  refuse(kind, undefined, `must give an object of parts by name, but gives ${given}.${advice}`);
}

/** Asks a container for parts, and refuses bindings that are not of their token's shape. */
export class Lookup {
  private readonly records: Partial<Record<Kind, readonly Bound<Parts>[]>> = {};
  private readonly origin: Origin | undefined;

  constructor(private readonly container: Container) {
    if (typeof container.inspectCurrentPlan !== 'function') {
      throw new InputError('container', 'expected a container from createContainer.');
    }
    // Inversify appends new bindings to the plans that it has cached, out of their order in the
    // chain of containers. Unloading nothing empties that cache, for descendants too.
    const [origin] = container.getAll<Origin>(ORIGIN);
    (origin?.container ?? container).unload();
    this.origin = origin;
    for (const [kind, key] of Object.entries(SINGULAR) as [Kind, keyof Tokens | undefined][]) {
      this.recordsOf(kind);
      if (key === undefined || this.idsOf(key, { name: NO_NAME }).length === 0) continue;
      refuse(key, undefined, 'has no name, so it would replace every part. Add whenNamed(name).');
    }
  }

  /** The value of a token that has one binding and no name, if it is bound. */
  single(key: 'defaultMethod' | 'massMatrix'): unknown {
    if (!this.container.isBound(TOKENS[key])) return undefined;
    const value = this.resolving(key, undefined, () => this.container.get<unknown>(TOKENS[key]));
    checkPart(key, undefined, value);
    return value;
  }

  /** The part of this name from the nearest container that has one. */
  part(kind: Kind, name: string): unknown {
    const key = SINGULAR[kind];
    const record = this.recordsOf(kind).find(({ value }) => Object.hasOwn(value, name));
    const named = key && !(record && this.outranks(record, key, name)) && this.named(key, name);
    if (named) return named;
    if (record) checkPart(kind, name, record.value[name]);
    return record?.value[name];
  }

  /** The names that may be bound, with those of the farthest container first. */
  names(kind: Kind): string[] {
    const key = SINGULAR[kind];
    return [
      ...[...this.recordsOf(kind)].reverse().flatMap(({ value }) => Object.keys(value)),
      ...[...(this.origin?.names ?? [])].filter((name) => key && this.idsOf(key, { name }).length),
    ];
  }

  private named(key: keyof Tokens, name: string): unknown {
    const { container } = this;
    const token = TOKENS[key];
    // A container that binds a token under any name hides its ancestors from `get`.
    const values = this.resolving(key, name, () =>
      container.isBound(token, { name })
        ? [container.get<unknown>(token, { name })]
        : container.getAll<unknown>(token, { name, chained: true }),
    );
    if (values.length > 0) checkPart(key, name, values[0]);
    return values[0];
  }

  /** Whether a record wins over the named bindings: by being nearer, or else later. */
  private outranks(record: Bound<Parts>, key: keyof Tokens, name: string): boolean {
    if (hasNamedBindings(record.value)) return false;
    const [id] = this.idsOf(key, { name });
    // A plugin's named binding has a record too, over which this record has won.
    if (!this.idsOf(key, { name, tag: USERS_OWN }).includes(id)) return true;
    const distance = this.distanceOf(key, id, name);
    return distance === record.distance ? record.id > id : record.distance < distance;
  }

  /**
   * Inversify does not say which ancestor holds a binding. This tells the container itself (0), and
   * the one that `createContainer` made (2), from the others.
   */
  private distanceOf(key: keyof Tokens, id: number, name?: string): number {
    const holds = (container: Container | undefined): boolean =>
      container?.isCurrentBound(TOKENS[key], { name }) === true &&
      this.idsOf(key, { name, chained: false }, container).includes(id);
    return holds(this.container) ? 0 : holds(this.origin?.container) ? 2 : 1;
  }

  /** The bindings that match, with the container's own first and then those of each ancestor. */
  private idsOf(
    key: keyof Tokens,
    request: GetAllOptions = {},
    container: Container = this.container,
  ): number[] {
    const options = { isMultiple: true, chained: true, ...request } as const;
    const { name } = request;
    const { root } = this.resolving(key, typeof name === 'string' ? name : undefined, () =>
      container.inspectCurrentPlan(TOKENS[key], options),
    );
    return root.isMultiple ? root.bindings.map(({ id }) => id) : [];
  }

  /** The records under a plural token: the nearest container's first, and in each the latest. */
  private recordsOf(kind: Kind): readonly Bound<Parts>[] {
    if (this.records[kind]) return this.records[kind];
    const { container } = this;
    const values = this.resolving(kind, undefined, () =>
      container.getAll<Parts>(TOKENS[kind], { chained: true }),
    );
    // With the built-in record alone, there is nothing to put in order.
    if (values.every((value) => value === builtinParts()[kind])) return (this.records[kind] = []);
    const ids = this.idsOf(kind);
    const nearest = this.idsOf(kind, { chained: false }).length;
    const groups: Bound<Parts>[][] = [];
    values.forEach((value, i) => {
      checkRecord(kind, value);
      const distance = value === builtinParts()[kind] ? 3 : this.distanceOf(kind, ids[i]);
      const moved = distance !== groups.at(-1)?.[0].distance;
      // Within one container the ids rise.
      if (moved || i === nearest || ids[i] < ids[i - 1]) groups.push([]);
      groups[groups.length - 1].unshift({ value, id: ids[i], distance });
    });
    return (this.records[kind] = groups.flat());
  }

  private resolving<T>(key: keyof Tokens, name: string | undefined, resolve: () => T): T {
    try {
      return resolve();
    } catch (cause) {
      if (cause instanceof InputError) throw cause;
      const message = cause instanceof Error ? cause.message : describeValue(cause);
      return refuse(key, name, `cannot be resolved. ${message}`, cause);
    }
  }
}
