import type { Checks } from '../checks.js';

/** The options of the stiff methods. */
export type StiffOptions = object;

/** The checks of those options. */
export const stiffOptionChecks: Checks<StiffOptions> = {};
