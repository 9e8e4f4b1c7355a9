import { InputError, suggestNames, type Method, type Plugin } from '@gnomon-ode/core';
import type { Container } from 'inversify';
import { rootContainer, TOKENS } from './container.js';

type Kind = keyof Plugin;
type Part<K extends Kind> = K extends 'methods'
  ? Method
  : NonNullable<Plugin[K]> extends Readonly<Record<string, infer Factory>>
    ? Factory
    : never;

/** The parts that a container holds, by name. It sees each kind as it is when first asked. */
export class Registry {
  private readonly layers: Partial<Record<Kind, readonly Record<string, unknown>[]>> = {};

  constructor(private readonly container: Container) {
    if (typeof container.getAll !== 'function') {
      throw new InputError('container', 'expected a container from createContainer.');
    }
  }

  /** @param field The option that gave the name. */
  get<K extends Kind>(kind: K, name: string, field: string): Part<K> {
    for (const layer of this.layersOf(kind)) {
      if (Object.hasOwn(layer, name)) return layer[name] as Part<K>;
    }
    const advice = suggestNames(name, Object.keys(this.all(kind)));
    throw new InputError(field, `"${name.slice(0, 60)}" is not registered. ${advice}`);
  }

  all<K extends Kind>(kind: K): Record<string, Part<K>> {
    return Object.assign({}, ...[...this.layersOf(kind)].reverse());
  }

  /** The records of one kind, the one that wins first. */
  private layersOf(kind: Kind): readonly Record<string, unknown>[] {
    return (this.layers[kind] ??= this.resolve(TOKENS[kind]));
  }

  private resolve(token: symbol): Record<string, unknown>[] {
    const { container } = this;
    // A chained lookup lists a container's own bindings, oldest first, before its parent's.
    const builtins = rootContainer().getAll<Record<string, unknown>>(token);
    const added = container
      .getAll<Record<string, unknown>>(token, { chained: true })
      .filter((layer) => !builtins.includes(layer));
    const nearest = container.getAll(token).length;
    return [added.slice(0, nearest), added.slice(nearest), builtins].flatMap((layers) =>
      [...layers].reverse(),
    );
  }
}
