import type { Checks } from '../checks.js';

/** The options of splitting methods. */
export type SplittingOptions = object;

/** The checks of those options. */
export const splittingOptionChecks: Checks<SplittingOptions> = {};
