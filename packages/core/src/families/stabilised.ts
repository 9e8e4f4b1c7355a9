import type { Checks } from '../checks.js';

/** The options of stabilised methods. */
export type StabilisedOptions = object;

/** The checks of those options. */
export const stabilisedOptionChecks: Checks<StabilisedOptions> = {};
