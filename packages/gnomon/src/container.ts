import {
  check,
  InputError,
  isRecord,
  type Check,
  type Checks,
  type Method,
  type Plugin,
} from '@gnomon-ode/core';
import { Container, ContainerModule } from 'inversify';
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

/** An inversify module that adds these parts, or replaces those of the same names. */
export function definePlugin(plugin: Plugin): ContainerModule {
  check.fields(pluginChecks)(plugin, 'plugin');
  const { methods, ...others } = plugin;
  const records = {
    ...others,
    methods: methods && Object.fromEntries(methods.map((method) => [method.name, method])),
  };
  return new ContainerModule(({ bind }) => {
    for (const [kind, parts] of Object.entries(records)) {
      if (parts) bind(TOKENS[kind as keyof Plugin]).toConstantValue({ ...parts });
    }
  });
}

let root: Container | undefined;

/** The container of the built-in parts. It is never handed out, so it never changes. */
export function rootContainer(): Container {
  if (root === undefined) {
    root = new Container({ jitless: true });
    root.load(...builtinPlugins().map(definePlugin));
  }
  return root;
}

/** A container with the built-in parts and these modules. What it binds affects no other. */
export function createContainer(...modules: readonly ContainerModule[]): Container {
  modules.forEach((module, i) => {
    if (typeof module?.load === 'function') return;
    throw new InputError(`modules[${i}]`, 'expected a module, such as definePlugin returns.');
  });
  const container = new Container({ parent: rootContainer(), jitless: true });
  container.load(...modules);
  return container;
}
