import { InputError, type Method, type Plugin } from '@gnomon-ode/core';
import { suggestNames } from '@gnomon-ode/core/internal';
import type { Container } from 'inversify';
import { builtinLayers, TOKENS, type Layer } from './container.js';

type Kind = keyof Plugin;
type Part<K extends Kind> = K extends 'methods'
  ? Method
  : NonNullable<Plugin[K]> extends Readonly<Record<string, infer Factory>>
    ? Factory
    : never;

/** The parts that a container holds, by name. It sees each kind as it is when first asked. */
export class Registry {
  private readonly layers: Partial<Record<Kind, readonly Layer[]>> = {};

  /** @param container With none, it has the built-in parts. */
  constructor(private readonly container?: Container) {
    if (container && typeof container.getAll !== 'function') {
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
  private layersOf(kind: Kind): readonly Layer[] {
    return (this.layers[kind] ??= this.resolve(TOKENS[kind]));
  }

  private resolve(token: symbol): Layer[] {
    const { container } = this;
    const builtins = builtinLayers(token);
    if (container === undefined) return builtins.reverse();
    // A chained lookup lists a container's own bindings, oldest first, before its parent's.
    const added = container
      .getAll<Layer>(token, { chained: true })
      .filter((layer) => !builtins.includes(layer));
    const nearest = container.getAll(token).length;
    return [added.slice(0, nearest), added.slice(nearest), builtins].flatMap((layers) =>
      [...layers].reverse(),
    );
  }
}
