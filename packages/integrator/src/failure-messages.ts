import type { IntegrationErrorCode } from '@gnomon-ode/core';

/** For each failure, what happened and what to try. */
const MESSAGES: Readonly<Record<IntegrationErrorCode, readonly [what: string, advice: string]>> = {
  'non-finite': [
    'A value is not finite',
    'Check the right side for NaN, and whether the solution blows up.',
  ],
  'non-finite-jacobian': [
    'The Jacobian is not finite',
    'Check the jacobian function, or the right side near this state.',
  ],
  'singular-matrix': [
    'The matrix of an implicit stage is singular',
    'Check the Jacobian and the mass matrix.',
  ],
  'linear-solver': [
    'The linear solver did not converge',
    'Try a preconditioner, more iterations, or a direct solver with a sparsity.',
  ],
  'nonlinear-solver': [
    'The nonlinear iteration did not converge',
    'Check the Jacobian and its sparsity, or leave them out to have them estimated.',
  ],
  'inner-integrator': [
    'An inner integrator failed',
    'Give it an implicit method, a looser tolerance or more steps, in the option fast or parts.',
  ],
  'stage-limit': [
    'The spectral radius needs more stages than the method has',
    'Try an implicit method such as bdf.',
  ],
  constraint: [
    'No step keeps the sign constraints',
    'Check that the equations keep these signs, or tighten atol.',
  ],
  relaxation: [
    'No step conserves the invariant',
    'Check that the equations conserve it, and that it is not linear.',
  ],
  'step-too-small': [
    'The step is too small',
    'The solution may blow up or jump here: declare jumps in stopAt, lower minStep, loosen the tolerance, or shift time towards 0.',
  ],
  'max-steps': [
    'The step budget is used up',
    'If the problem is stiff, use an implicit method such as bdf or rodas5p; otherwise raise maxSteps.',
  ],
  'too-much-accuracy': [
    'Too much accuracy is asked for',
    'The tolerance is below the rounding error of the state: raise rtol or atol.',
  ],
  'zero-weight': ['A component with atol = 0 is zero', 'Give it a positive atol.'],
  'event-accumulation': [
    'Events pile up without end',
    'Make the event terminal once its effect is small, or model the contact that follows.',
  ],
  'output-limit': [
    'The saved output has reached maxOutputBytes',
    "Use saveAt with 'end' or a list of times, stream with onStep, or raise the limit.",
  ],
  aborted: ['The run was aborted', 'The solution so far is in the field partial of this error.'],
};

const CURED_BY_SMALLER_STEPS: readonly IntegrationErrorCode[] = [
  'non-finite',
  'singular-matrix',
  'linear-solver',
  'nonlinear-solver',
  'inner-integrator',
  'stage-limit',
  'constraint',
  'relaxation',
];

export function failureMessage(
  code: IntegrationErrorCode,
  t: number,
  detail: string,
  adaptive: boolean,
): string {
  const [what, advice] = MESSAGES[code];
  const smaller = !adaptive && CURED_BY_SMALLER_STEPS.includes(code);
  const sentences = [`${what} at t = ${t}.`, detail, advice];
  if (smaller) sentences.push('A smaller fixedStep, or adaptive steps, may get through.');
  return sentences.filter((sentence) => sentence !== '').join(' ');
}
