import {
  createContainer,
  listMethods,
  listParts,
  TOKENS,
  type VectorSpaceFactory,
} from 'gnomon-ode';
import {
  checkController,
  checkLinearSolver,
  checkNonlinearSolver,
  checkStepper,
  checkVectorSpace,
  knownProblem,
} from 'gnomon-ode/testing';
import { describe, it } from 'vitest';

const SETTINGS = {
  // Its close nodes magnify round-off a million times, and its errors level off at 3e-9.
  merb6: { problem: knownProblem('imex', { tspan: [0, 2] }), floor: 1e-8 },
  // Its order shows on a short span, where its many flows cost a fifth as much.
  'split-yoshida6': { problem: knownProblem('parts') },
};
/** The parts of a splitting are solved to round-off, which a high order does soonest. */
const parts = [{ method: 'dop853' }, { method: 'dop853' }];

describe('every built-in part passes its conformance suite', () => {
  it.each(listMethods())('method $name', ({ name, family, order }) => {
    checkStepper(name, {
      order,
      strict: true,
      ...SETTINGS[name],
      options: family === 'splitting' ? { parts } : {},
    });
  });

  // Its published embedding has order 2 in the explicit term, so only the check at the end sees that error.
  it('method imex-mri-sr21 with no implicit term', () =>
    checkStepper('imex-mri-sr21', { problem: 'multirate' }));

  it.each(listParts('linearSolvers'))('linear solver %s', (name) => {
    checkLinearSolver(name, {
      symmetric: name === 'cg',
      structure: name === 'block' ? 'block' : 'band',
    });
  });

  it.each(listParts('preconditioners'))('preconditioner %s', (preconditioner) => {
    checkLinearSolver('gmres', { structure: 'block', options: { preconditioner } });
  });

  it.each(listParts('nonlinearSolvers'))('nonlinear solver %s', (name) =>
    checkNonlinearSolver(name),
  );

  it.each(listParts('controllers'))('controller %s', (name) => checkController(name));

  const spaces = createContainer()
    .getAll<Record<string, VectorSpaceFactory>>(TOKENS.vectors)
    .flatMap((named) => Object.entries(named));
  it.each(spaces)('vector space %s', (_, factory) => checkVectorSpace(factory, { runs: 24 }));
});
