import { isStiffTerm, type Method, type Term, type TermRole } from '@gnomon-ode/core';
import { stepDoubling } from '@gnomon-ode/integrator';
import { defaultMultirateMethod } from './builtins/mristep.js';
import { defaultSemiImexMethod } from './builtins/semistep.js';

/** Below this `rtol`, order 2 costs a part far more steps than the solves of `auto` would. */
const TIGHT_TOLERANCE: number = 1e-7;

/**
 * The method for terms when the user names none.
 * @param innerRtol Given if the terms are those of an inner integrator.
 */
export function defaultMethod<V>(
  terms: readonly Term<V>[],
  adaptive: boolean,
  innerRtol?: number,
): string | Method {
  const own = terms.filter((term) => term.role !== 'forcing');
  const has = (...roles: TermRole[]): boolean => own.some((term) => roles.includes(term.role));
  const only = (...roles: TermRole[]): boolean => own.every((term) => roles.includes(term.role));
  const general = adaptive ? 'auto' : 'tsitouras5';

  if (own.length === 1 && has('rhs', 'fast', 'part')) return general;
  if (has('fast')) return defaultMultirateMethod(terms);
  if (has('part')) return adaptive ? stepDoubling('strang') : 'strang';
  if (has('matrix') && only('matrix', 'explicit')) return defaultSemiImexMethod;
  if (own.length > 1 && only('drift', 'force', 'damping')) return 'pirk4';
  if (has('diffusion', 'reaction') && only('diffusion', 'advection', 'reaction')) {
    if (!adaptive) return 'pirock';
    if (innerRtol === undefined) return 'auto-stabilised';
    return has('diffusion') && innerRtol >= TIGHT_TOLERANCE ? 'pirock' : 'auto';
  }
  if (!own.some(isStiffTerm)) return 'tsitouras5';
  return own.every(isStiffTerm) ? 'esdirk436l2sa' : 'ark437l2sa';
}
