import type { Checks } from '../checks.js';

/** The options of the linear solvers. */
export type LinearOptions = object;

/** The checks of those options. */
export const linearOptionChecks: Checks<LinearOptions> = {};
