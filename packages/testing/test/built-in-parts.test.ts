import { createContainer, listMethods, listParts, TOKENS, type VectorSpaceFactory } from 'gnomon-ode';
import {
  checkController,
  checkLinearSolver,
  checkNonlinearSolver,
  checkStepper,
  checkVectorSpace,
  type StepperCheckOptions,
} from 'gnomon-ode/testing';
import { describe, it } from 'vitest';

const SETTINGS: Record<string, StepperCheckOptions> = {
  // Their higher orders need a drift that is linear in v (McLachlan and Atela, 1992).
  mclachlan4: { order: 3 },
  mclachlan5: { order: 3 },
};

describe('every built-in part passes its conformance suite', () => {
  it.each(listMethods())('method $name', ({ name, order }) => {
    checkStepper(name, SETTINGS[name] ?? { order });
  });

  it.each(listParts('linearSolvers'))('linear solver %s', (name) => {
    checkLinearSolver(name, {
      symmetric: name === 'cg',
      structure: name === 'block' ? 'block' : 'band',
    });
  });

  it.each(listParts('preconditioners'))('preconditioner %s', (preconditioner) => {
    checkLinearSolver('gmres', { structure: 'block', options: { preconditioner } });
  });

  it.each(listParts('nonlinearSolvers'))('nonlinear solver %s', (name) => checkNonlinearSolver(name));

  it.each(listParts('controllers'))('controller %s', (name) => checkController(name));

  const spaces = createContainer()
    .getAll<Record<string, VectorSpaceFactory>>(TOKENS.vectors)
    .flatMap((named) => Object.entries(named));
  it.each(spaces)('vector space %s', (_, factory) => checkVectorSpace(factory, { runs: 24 }));
});
