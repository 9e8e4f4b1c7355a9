import type { Plugin } from '@gnomon-ode/core';
import { autoSolver, bandSolver, blockSolver, denseSolver } from '@gnomon-ode/linsol';

export const linsolParts: Plugin = {
  linearSolvers: { auto: autoSolver, dense: denseSolver, band: bandSolver, block: blockSolver },
};
