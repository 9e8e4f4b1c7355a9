// For the other packages of the same version. It is no part of the public API.
export { butcherPlan, type ButcherPlan } from './plans/butcher-plan.js';
export { decodeText } from './files/decode-text.js';
export { parseEntry } from './input/entries.js';
export { readCoupling, type Coupling, type CouplingRow } from './families/multirate-coupling.js';
export { endEstimate, switchWeights } from './plans/end-estimate.js';
export { rosenbrockScheme } from './plans/rosenbrock-scheme.js';
