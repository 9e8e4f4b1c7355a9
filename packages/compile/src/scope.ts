import { InputError } from '@gnomon-ode/core';
import { describeValue, isRecord } from '@gnomon-ode/core/internal';
import { type AnyFunction, descend, parseFunction } from './front/source.js';

/** Finds the entries of `scope` under the names that tools may have given them since. */
export class Scope {
  readonly values: Readonly<Record<string, unknown>>;
  private readonly renamed: Map<string, string> = new Map();

  constructor(option: object = {}) {
    this.values = typeof option === 'function' ? option() : option;
    if (!isRecord(this.values)) {
      throw new InputError('scope', `expected an object, got ${describeValue(this.values)}.`);
    }
    if (typeof option !== 'function') return;
    // A minifier turns { size } into { size: a }, and then the terms say `a` too.
    descend(parseFunction(option as AnyFunction, 'scope', 'scope').body, (node) => {
      if (node.type !== 'ObjectExpression') return true;
      for (const field of node.properties) {
        if (field.type !== 'Property' || field.key.type !== 'Identifier') continue;
        if (field.value.type === 'Identifier') this.renamed.set(field.value.name, field.key.name);
      }
      return false;
    });
  }

  /** The key of the entry that a function's text means by this name. */
  keyOf(name: string): string | undefined {
    const { values, renamed } = this;
    if (renamed.has(name)) return renamed.get(name);
    if (Object.hasOwn(values, name)) return name;
    // A function that has been renamed carries its new name.
    return Object.keys(values).find(
      (key) => typeof values[key] === 'function' && values[key].name === name,
    );
  }
}
