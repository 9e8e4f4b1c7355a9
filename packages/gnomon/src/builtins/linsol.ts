import type { Plugin } from '@gnomon-ode/core';
import {
  autoSolver,
  bandPreconditioner,
  bandSolver,
  blockPreconditioner,
  blockSolver,
  denseSolver,
  ilu0Preconditioner,
  jacobiPreconditioner,
  krylovSolver,
  luPreconditioner,
  sparseSolver,
} from '@gnomon-ode/linsol';

export const linsolParts: Plugin = {
  linearSolvers: {
    auto: autoSolver,
    dense: denseSolver,
    band: bandSolver,
    block: blockSolver,
    sparse: sparseSolver,
    gmres: krylovSolver('gmres'),
    fgmres: krylovSolver('fgmres'),
    bicgstab: krylovSolver('bicgstab'),
    tfqmr: krylovSolver('tfqmr'),
    cg: krylovSolver('cg'),
  },
  preconditioners: {
    jacobi: jacobiPreconditioner,
    block: blockPreconditioner,
    band: bandPreconditioner,
    ilu0: ilu0Preconditioner,
    lu: luPreconditioner,
  },
};
