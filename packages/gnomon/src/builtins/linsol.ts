import type { Plugin } from '@gnomon-ode/core';
import { autoSolver, bandSolver, blockSolver, denseSolver, krylovSolver } from '@gnomon-ode/linsol';

export const linsolParts: Plugin = {
  linearSolvers: {
    auto: autoSolver,
    dense: denseSolver,
    band: bandSolver,
    block: blockSolver,
    gmres: krylovSolver('gmres'),
    fgmres: krylovSolver('fgmres'),
    bicgstab: krylovSolver('bicgstab'),
    tfqmr: krylovSolver('tfqmr'),
    cg: krylovSolver('cg'),
  },
};
