// For the other packages of the same version. It is no part of the public API.
export { butcherPlan, type ButcherPlan } from './butcher-plan.js';
export { decodeText } from './decode-text.js';
export { parseEntry } from './entries.js';
export { readCoupling, type Coupling, type CouplingRow } from './families/multirate-coupling.js';
export { endEstimate } from './end-estimate.js';
