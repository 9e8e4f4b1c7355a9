import type { IntegrationErrorCode } from '@gnomon-ode/core';

/** The facts of a run that decide which advice fits it. */
export interface Circumstances {
  readonly adaptive: boolean;
  /** The method is implicit, or turns to an implicit one by itself. */
  readonly handlesStiffness: boolean;
  readonly hasJacobian: boolean;
  readonly hasSparsity: boolean;
  readonly hasMass: boolean;
  readonly hasMinStep: boolean;
  readonly hasPreconditioner: boolean;
  readonly openEnded: boolean;
}

/** What happened, and then sentences of advice. One that does not fit the run is `false`. */
type Message = (run: Circumstances) => readonly [what: string, ...advice: (string | false)[]];

const JUMP_ADVICE: string =
  'The solution may blow up here, or the right-hand side may jump. Declare a jump in stopAt or as an event.';

const MESSAGES: Readonly<Record<IntegrationErrorCode, Message>> = {
  'non-finite': () => [
    'A value is not finite',
    'Check the right-hand side for NaN, and whether the solution blows up.',
  ],
  'non-finite-jacobian': (run) =>
    run.hasJacobian
      ? [
          'The Jacobian is not finite',
          'Check the jacobian function at this state, or leave it out to have it estimated.',
        ]
      : [
          'The right-hand side has no finite derivative',
          'Check it for NaN and for singularities near this state.',
        ],
  'singular-matrix': (run) => [
    'The matrix of an implicit stage is singular',
    run.hasJacobian && 'Check the jacobian function.',
    run.hasMass &&
      'Check the mass matrix, and that the algebraic equations determine their unknowns.',
    !run.hasMass && 'The solution may grow faster than this step size can follow.',
  ],
  'linear-solver': (run) => [
    'The linear solver did not converge',
    run.hasPreconditioner ? 'Check the preconditioner.' : 'Try a preconditioner.',
    'You can also raise krylov.maxIterations, or use a direct solver.',
  ],
  'nonlinear-solver': (run) => [
    'The nonlinear iteration did not converge',
    run.hasJacobian && 'Check the jacobian function, or leave it out to have it estimated.',
    run.hasSparsity && 'Check that sparsity covers every nonzero entry.',
    JUMP_ADVICE,
  ],
  'inner-integrator': () => [
    'An inner integrator failed',
    'Its term may blow up or be stiff. Its method, tolerance and maxSteps are set in the option fast or parts.',
  ],
  'stage-limit': () => [
    'The spectral radius needs more stages than the method has',
    'Raise stabilised.maxStages, or use an implicit method.',
  ],
  constraint: () => [
    'No step keeps the sign constraints',
    'The equations seem to carry a component across zero. Check them, or end the run there with an event.',
  ],
  relaxation: () => [
    'No step conserves the invariant',
    'Check that the equations conserve or dissipate it, and that it is not linear.',
  ],
  'step-too-small': (run) => [
    'The step size is too small',
    run.adaptive
      ? JUMP_ADVICE
      : 'Adding fixedStep to t no longer changes t. Use a larger step, or measure time from a nearer origin.',
    run.hasMinStep && 'You can also lower minStep.',
  ],
  'max-steps': (run) => [
    'The step budget is used up',
    run.openEnded && 'The span is open-ended, and no terminal event has fired. Check that one can.',
    run.adaptive &&
      !run.handlesStiffness &&
      "If the problem is stiff, use an implicit method, or 'auto'.",
    run.adaptive
      ? 'If the solution needs this many steps, raise maxSteps or loosen the tolerances.'
      : 'Raise maxSteps.',
  ],
  'too-much-accuracy': () => [
    'Too much accuracy is asked for',
    'The tolerance is below the rounding error of the state: raise rtol or atol.',
  ],
  'zero-weight': () => ['A component with atol = 0 is zero', 'Give it a positive atol.'],
  'event-accumulation': () => [
    'Events pile up without end',
    'Give a switch two thresholds (hysteresis), make the event terminal once its effect is small, or model the contact that follows.',
  ],
  chatter: () => [
    'The solution chatters on a discontinuity of the right-hand side',
    'Smooth the switch, as with tanh(x / width) for sign(x), or model the sticking or sliding phase with events.',
  ],
  'output-limit': () => [
    'The saved output has reached maxOutputBytes',
    "Use saveAt with 'end' or a list of times, stream with onStep, or raise the limit.",
  ],
  aborted: () => [
    'The run was aborted',
    'The solution so far is in the field partial of this error.',
  ],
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
  run: Circumstances,
): string {
  const [what, ...advice] = MESSAGES[code](run);
  const smaller = !run.adaptive && CURED_BY_SMALLER_STEPS.includes(code);
  const last = smaller && 'A smaller fixedStep, or adaptive steps, may get through.';
  return [`${what} at t = ${t}.`, detail, ...advice, last].filter(Boolean).join(' ');
}
