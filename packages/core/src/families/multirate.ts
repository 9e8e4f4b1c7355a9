import type { Checks } from '../checks.js';

/** The options of multirate methods. */
export type MultirateOptions = object;

/** The checks of those options. */
export const multirateOptionChecks: Checks<MultirateOptions> = {};

/** The half of a controller that adapts the fast scale. */
export type MultirateControl = object;
