import { InputError, type Method, type Plugin } from '@gnomon-ode/core';
import { check, isRecord, type Check, type Checks } from '@gnomon-ode/core/internal';
import type { Container, ContainerModule } from 'inversify';
import { inversify } from '#inversify';
import { builtinPlugins } from './builtins/index.js';

/**
 * The service identifiers. Each is bound any number of times, to records of parts by name. Where
 * a name repeats, a child container wins over its parent, and a later binding over an earlier one.
 */
export const TOKENS: Readonly<Record<keyof Plugin, symbol>> = {
  methods: Symbol.for('gnomon-ode.methods'),
  controllers: Symbol.for('gnomon-ode.controllers'),
  vectors: Symbol.for('gnomon-ode.vectors'),
  linearSolvers: Symbol.for('gnomon-ode.linearSolvers'),
  nonlinearSolvers: Symbol.for('gnomon-ode.nonlinearSolvers'),
  preconditioners: Symbol.for('gnomon-ode.preconditioners'),
  tableReaders: Symbol.for('gnomon-ode.tableReaders'),
};

const checkFactories: Check = (value, field) => {
  check.expecting('an object of factories by name', isRecord)(value, field);
  for (const [name, part] of Object.entries(value as object))
    check.callback(part, `${field}.${name}`);
};

const checkMethod: Check = (value, field) => {
  check.expecting('a method', isRecord)(value, field);
  const { name, family, order, create } = value as Method;
  check.text(name, `${field}.name`);
  check.text(family, `${field}.family`);
  check.positive(order, `${field}.order`);
  check.callback(create, `${field}.create`);
};

const pluginChecks: Checks<Plugin> = {
  methods: check.listOf(checkMethod),
  controllers: checkFactories,
  vectors: checkFactories,
  linearSolvers: checkFactories,
  nonlinearSolvers: checkFactories,
  preconditioners: checkFactories,
  tableReaders: checkFactories,
};

/** Parts of one kind by name: what one binding holds. */
export type Layer = Record<string, unknown>;

type Binding = readonly [token: symbol, parts: Layer];

function bindingsOf({ methods, ...others }: Plugin): Binding[] {
  const byName = methods && Object.fromEntries(methods.map((method) => [method.name, method]));
  return Object.entries({ ...others, methods: byName })
    .filter(([, parts]) => parts)
    .map(([kind, parts]) => [TOKENS[kind as keyof Plugin], { ...parts }]);
}

function moduleOf(bindings: readonly Binding[]): ContainerModule {
  return new (inversify().ContainerModule)(({ bind }) => {
    for (const [token, parts] of bindings) bind(token).toConstantValue(parts);
  });
}

/** An inversify module that adds these parts, or replaces those of the same names. */
export function definePlugin(plugin: Plugin): ContainerModule {
  check.fields(pluginChecks)(plugin, 'plugin');
  return moduleOf(bindingsOf(plugin));
}

let builtins: readonly Binding[] | undefined;
let root: Container | undefined;

function builtinBindings(): readonly Binding[] {
  return (builtins ??= builtinPlugins().flatMap(bindingsOf));
}

/** What the root container gives for a token, without the cost of making it. */
export function builtinLayers(token: symbol): Layer[] {
  return builtinBindings().flatMap(([bound, parts]) => (bound === token ? [parts] : []));
}

/** The container of the built-in parts. It is never handed out, so it never changes. */
function rootContainer(): Container {
  if (root === undefined) {
    root = new (inversify().Container)({ jitless: true });
    root.load(moduleOf(builtinBindings()));
  }
  return root;
}

/** A container with the built-in parts and these modules. What it binds affects no other. */
export function createContainer(...modules: readonly ContainerModule[]): Container {
  modules.forEach((module, i) => {
    if (typeof module?.load === 'function') return;
    throw new InputError(`modules[${i}]`, 'expected a module, such as definePlugin returns.');
  });
  const container = new (inversify().Container)({ parent: rootContainer(), jitless: true });
  container.load(...modules);
  return container;
}
