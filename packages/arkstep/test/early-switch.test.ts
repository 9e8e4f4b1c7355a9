import { checkStepper, knownProblem } from 'gnomon-ode/testing';
import { it } from 'vitest';

it('billington2 sees a switch before its first stage', () => {
  checkStepper('billington2', { strict: true });
});

it.each(['ark437l2sa', 'ark548l2sab'])('%s sees an early switch with no implicit term', (name) => {
  const { problem, exact } = knownProblem('rhs');
  const explicit = { y0: problem.y0, tspan: problem.tspan, explicit: problem.rhs };
  checkStepper(name, { problem: { problem: explicit, exact }, strict: true });
});
