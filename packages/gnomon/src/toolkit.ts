import { InputError, type MassMatrix, type Method } from '@gnomon-ode/core';
import { check, isRecord, type Check } from '@gnomon-ode/core/internal';
import type { Toolkit } from '@gnomon-ode/integrator';
import { resolveMethod } from '@gnomon-ode/integrator/internal';
import { createMassMatrix, matrixProduct } from '@gnomon-ode/linsol';
import { isCustomLinearSolver, linearSolverNamed, vectorsNamed } from './container/automatic.js';
import { defaultMethod } from './default-method.js';
import { withNamedHalves } from './named-tables.js';
import type { Registry } from './container/registry.js';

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

const checkDefault: Check = check.expecting(
  'a name, a method, a stepper factory or a table',
  (x) => typeof x === 'string' || typeof x === 'function' || isRecord(x),
);

function checkedMass<V>(mass: MassMatrix<V>): MassMatrix<V> {
  for (const method of ['fill', 'multiply', 'solve'] as const) {
    if (typeof mass?.[method] === 'function') continue;
    const reason = `the factory of TOKENS.massMatrix must return an object with ${method}().`;
    throw new InputError('container', reason);
  }
  return mass;
}

/** Gives the time loop the parts of a registry. */
export function toolkitOf(registry: Registry): Toolkit {
  const toolkit: Toolkit = {
    method(choice, ...request) {
      if (typeof choice === 'object') return methodFromTable(registry, choice);
      if (choice !== undefined) return registry.get('methods', choice, 'method');
      const chosen = registry.defaultMethod()?.(...request) ?? defaultMethod(...request);
      checkDefault(chosen, 'container: the result of TOKENS.defaultMethod');
      return resolveMethod(toolkit, chosen, request[0], request[1], request[2]);
    },
    controller: (name) => registry.get('controllers', name, 'controller'),
    vectors: (name) => vectorsNamed(registry, name),
    linearSolver: (name) => linearSolverNamed(registry, name),
    nonlinearSolver: (name) => registry.get('nonlinearSolvers', name, 'nonlinearSolver'),
    preconditioner: (name) => registry.get('preconditioners', name, 'preconditioner'),
    mass: (...request) => checkedMass((registry.massMatrix() ?? createMassMatrix)(...request)),
    matrix: matrixProduct,
    isCustom: (kind, name) =>
      kind === 'controller'
        ? registry.custom('controllers', name) !== undefined
        : isCustomLinearSolver(registry, name),
    optionChecks: (names) => registry.all('options', names),
  };
  return toolkit;
}
