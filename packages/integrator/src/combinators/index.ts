export { stepDoubling, type StepDoublingOptions } from './step-doubling.js';
export { symmetricComposition, type CompositionOptions } from './symmetric-composition.js';
