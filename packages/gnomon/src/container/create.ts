import { InputError, type Method, type Plugin } from '@gnomon-ode/core';
import { check, isRecord, type Check, type Checks } from '@gnomon-ode/core/internal';
import { createMassMatrix } from '@gnomon-ode/linsol';
import type { Container, ContainerModule } from 'inversify';
import { inversify } from '#inversify';
import { defaultMethod } from '../default-method.js';
import { bindNamed, bindRecords, builtinParts, partsOf } from './bindings.js';
import { recordBoundNames } from './bound-names.js';
import { TOKENS } from './tokens.js';

const checkFactories: Check = (value, field) => {
  check.expecting('an object of functions by name', isRecord)(value, field);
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
  options: checkFactories,
};

/** An inversify module that adds these parts, or replaces those of the same names. */
export function definePlugin(plugin: Plugin): ContainerModule {
  check.fields(pluginChecks)(plugin, 'plugin');
  const parts = partsOf(plugin);
  return new (inversify().ContainerModule)((binder) => {
    bindNamed(binder, parts);
    bindRecords(binder, parts);
  });
}

let root: Container | undefined;

/** The parent of the containers that we make. It is never handed out, so it never changes. */
function rootContainer(): Container {
  const { Container, ContainerModule } = inversify();
  if (root instanceof Container) return root;
  root = new Container({ jitless: true });
  root.load(new ContainerModule((binder) => bindRecords(binder, builtinParts())));
  root.bind(TOKENS.defaultMethod).toConstantValue(defaultMethod);
  root.bind(TOKENS.massMatrix).toConstantValue(createMassMatrix);
  return root;
}

/** A container with the built-in parts and these modules. What it binds affects no other. */
export function createContainer(...modules: readonly ContainerModule[]): Container {
  modules.forEach((module, i) => {
    if (typeof module?.load === 'function') return;
    throw new InputError(`modules[${i}]`, 'expected a module, such as definePlugin returns.');
  });
  const { Container, ContainerModule } = inversify();
  const container = new Container({ parent: rootContainer(), jitless: true });
  // Not in the parent: there, one binding of a token in this container would hide all its names.
  container.load(new ContainerModule((binder) => bindNamed(binder, builtinParts())));
  recordBoundNames(container);
  container.load(...modules);
  return container;
}
