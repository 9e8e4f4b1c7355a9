import { check, isRecord, type Checks } from '../checks.js';
import type { SolverOptions } from '../options.js';

/** The options of splitting methods. */
export interface SplittingOptions {
  /**
   * The same options again, for the integrator of each part of a splitting method: an array in the
   * order of the terms, or an object keyed by term name. A part that is left out gets the defaults.
   */
  parts?:
    readonly (SolverOptions | undefined)[] | { readonly [term: string]: SolverOptions | undefined };
}

function checkParts(value: unknown, field: string): void {
  const listed = Array.isArray(value);
  check.expecting('an array, or an object by term name', (x) => listed || isRecord(x))(
    value,
    field,
  );
  for (const [key, options] of Object.entries(value as object)) {
    if (options === undefined) continue;
    const path = listed ? `${field}[${key}]` : `${field}.${key}`;
    check.expecting('the options of one part', isRecord)(options, path);
  }
}

/** The checks of those options. */
export const splittingOptionChecks: Checks<SplittingOptions> = { parts: checkParts };
