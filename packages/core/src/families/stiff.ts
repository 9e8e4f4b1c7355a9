import { check, type Checks } from '../checks.js';

/** The options of the stiff methods. */
export interface StiffOptions {
  /** The highest order that `bdf` may use, from 1 to 5. Orders 1 and 2 are A-stable. Default 5. */
  maxOrder?: number;
}

/** The checks of those options. */
export const stiffOptionChecks: Checks<StiffOptions> = {
  maxOrder: check.number('an integer from 1 to 5', (x) => Number.isInteger(x) && x >= 1 && x <= 5),
};
