import { InputError, type StepperContext } from '@gnomon-ode/core';
import { toArray } from '@gnomon-ode/core/internal';

/** For a DAE whose index is above the highest that the options declare. */
export function indexMessage(index: number, declared: number): string {
  const found = `The problem is a DAE of index ${index}`;
  if (index > 3) {
    return `${found}, and daeIndex goes up to 3. Differentiate its constraints to lower the index.`;
  }
  const state = declared > 1 ? `daeIndex declares only ${declared}` : 'daeIndex does not say so';
  const example =
    index === 3
      ? 'in a mechanism, 1 for positions, 2 for velocities and 3 for multipliers'
      : '2 for those that appear in no algebraic equation and have no derivative, and 1 for the rest';
  return `${found}, and the option ${state}. Give daeIndex the index of each component (${example}), and use radau-iia5 or the default method.`;
}

export const UNSOLVED_MESSAGE: string =
  "Newton's method found no solution of the algebraic equations. " +
  'Check that they have one near this state, and that they determine every algebraic component.';

/** Names the component of `y` that is furthest from the consistent state. */
export function inconsistency<V>(
  { space, weights, problem }: StepperContext<V>,
  field: string,
  t: number,
  y: V,
  consistent: V,
  counted: (index: number) => boolean,
): InputError {
  const [given, wanted, scale] = [y, consistent, weights].map((x) => toArray(space, x));
  const miss = (i: number): number => (counted(i) ? Math.abs(wanted[i] - given[i]) * scale[i] : 0);
  let worst = 0;
  for (let i = 1; i < given.length; i++) if (miss(i) > miss(worst)) worst = i;
  const name = problem?.names?.[worst] ?? `y[${worst}]`;
  const reason =
    `the state at t = ${t} is inconsistent: it does not meet the algebraic equations of the ` +
    `singular mass matrix. Correct it, or set initialize: 'algebraic' to have them solved. ` +
    `${name} is ${given[worst]}, and they ask for about ${Number(wanted[worst].toPrecision(7))}.`;
  return new InputError(field, reason);
}
