import { InputError, type Method } from '@gnomon-ode/core';
import type { Toolkit } from '@gnomon-ode/integrator';
import { createMassMatrix, matrixProduct } from '@gnomon-ode/linsol';
import { defaultMethod } from './default-method.js';
import { withNamedHalves } from './named-tables.js';
import type { Registry } from './registry.js';

function readTable(registry: Registry, table: object): Method {
  // Later readers are the more specific ones.
  for (const read of Object.values(registry.all('tableReaders')).reverse()) {
    const method = read(table);
    if (method) return method;
  }
  const reason = 'this is no table of a known kind. A Runge-Kutta table is { A, b, c, bEmbedded }.';
  throw new InputError('method', reason);
}

function methodFromTable(registry: Registry, table: object): Method {
  try {
    return readTable(registry, withNamedHalves(registry, table, 'method'));
  } catch (cause) {
    const { name } = table as { name?: unknown };
    const namesake = Object.values(registry.all('methods')).find((each) => each.name === name);
    if (!(cause instanceof InputError) || namesake === undefined || namesake.table) throw cause;
    const reason = `${namesake.name} does not run from a table. Pass its name, "${namesake.name}".`;
    throw new InputError('method', reason, { cause });
  }
}

/** Gives the time loop the parts of a registry. */
export function toolkitOf(registry: Registry): Toolkit {
  return {
    method(choice, terms, adaptive, innerRtol) {
      if (typeof choice === 'object') return methodFromTable(registry, choice);
      const method = choice ?? defaultMethod(terms, adaptive, innerRtol);
      return typeof method === 'string' ? registry.get('methods', method, 'method') : method;
    },
    controller: (name) => registry.get('controllers', name, 'controller'),
    vectors: (name) => registry.get('vectors', name, 'vectors'),
    linearSolver: (name) => registry.get('linearSolvers', name, 'linearSolver'),
    nonlinearSolver: (name) => registry.get('nonlinearSolvers', name, 'nonlinearSolver'),
    preconditioner: (name) => registry.get('preconditioners', name, 'preconditioner'),
    mass: createMassMatrix,
    matrix: matrixProduct,
  };
}
