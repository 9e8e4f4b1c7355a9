import {
  InputError,
  type MethodChoice,
  type Problem,
  type Stepper,
  type StepperContext,
} from '@gnomon-ode/core';
import { createIntegrator, type Options } from '@gnomon-ode/gnomon';
import {
  knownProblem,
  PROBLEM_FORMS,
  type KnownProblem,
  type ProblemForm,
} from './known-problems.js';

/** The context that a stepper would get for this problem, with the weights of its first state. */
export function captureContext(problem: Problem, options: Options): StepperContext {
  let captured: unknown;
  createIntegrator(problem, {
    ...options,
    vectors: 'plain',
    method: <V>(context: StepperContext<V>) => {
      captured = context;
      return { order: 1, errorOrder: 1, multirate: true, attempt: () => 0 };
    },
  });
  if (captured === undefined) throw new InputError('method', 'no stepper was built.');
  return captured as StepperContext;
}

export type Intercept = <V>(stepper: Stepper<V>, context: StepperContext<V>) => Partial<Stepper<V>>;

/** The method, with some members of its stepper replaced. */
export function intercepted(method: MethodChoice, intercept: Intercept): MethodChoice {
  return <V>(context: StepperContext<V>): Stepper<V> => {
    const stepper = context.createStepper(method);
    const replaced = intercept(stepper, context);
    return new Proxy({} as Stepper<V>, {
      get(_target, key) {
        const member: unknown = Reflect.get(replaced, key) ?? Reflect.get(stepper, key);
        return typeof member === 'function' ? member.bind(stepper) : member;
      },
    });
  };
}

export function buildStepper(
  method: MethodChoice,
  problem: Problem,
  options: Options,
): Stepper<unknown> {
  const built: Stepper<unknown>[] = [];
  const spy = intercepted(method, (stepper) => (built.push(stepper as Stepper<unknown>), {}));
  createIntegrator(problem, { ...options, method: spy, fixedStep: 1 });
  return built[0];
}

/** The form with every term that the method treats in a way of its own. */
function richestForm(method: MethodChoice, { container }: Options): ProblemForm {
  const context = captureContext(knownProblem().problem, { container });
  const { family, table } = context.resolveMethod(method, context.terms);
  if (table && 'linearDrift' in table && table.linearDrift) return 'second-order';
  if (family === 'pirk') return 'damped-wave';
  if (family === 'splitting') return 'parts';
  return family.startsWith('imex-mri') ? 'imex-multirate' : 'imex';
}

/** A known problem in this form, or else in one that the method takes, on a span for its order. */
export function problemFor(
  method: MethodChoice,
  options: Options,
  form?: ProblemForm,
): KnownProblem {
  let refusal: unknown;
  for (const tried of form ? [form] : [richestForm(method, options), ...PROBLEM_FORMS]) {
    try {
      const { order } = buildStepper(method, knownProblem(tried).problem, options);
      // A high order needs long steps, to stay above round-off.
      return knownProblem(tried, { tspan: [0, order > 5 ? 4 : order === 5 ? 2 : 1] });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusal ??= error;
    }
  }
  throw refusal;
}
