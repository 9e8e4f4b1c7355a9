import { createEngine, type Engine } from '@gnomon-ode/integrator';
import type { Container } from 'inversify';
import { Registry } from './container/registry.js';
import { toolkitOf } from './toolkit.js';

let builtinRegistry: Registry | undefined;
let builtinEngine: Engine | undefined;

/** A user's container may change between runs, so each run looks into it afresh. */
export function registryOf(container: Container | undefined): Registry {
  return container ? new Registry(container) : (builtinRegistry ??= new Registry());
}

export function engineFor(options: { container?: Container } | undefined): Engine {
  if (options?.container) return createEngine(toolkitOf(registryOf(options.container)));
  return (builtinEngine ??= createEngine(toolkitOf(registryOf(undefined))));
}
