import type { Leg, Plan, Stage, Weight } from '../plan.js';

const UNFORCED_STEP: Leg = { from: 0, to: 1, forcing: [] };

function explicit(stage: number, weight: number): Weight {
  return { kind: 'explicit', stage, weight };
}

/** Heun's method on the explicit term, over half a step from the stage `start`, which is at `c`. */
function halfHeun(start: number, c: number, endTime: number): Stage[] {
  const correction = [explicit(start, -1 / 4), explicit(start + 1, 1 / 4)];
  return [
    { index: start + 1, c: c + 1 / 2, correction: [explicit(start, 1 / 2)] },
    { index: start + 2, c: endTime, correction },
  ];
}

/** The trapezoidal rule on the implicit term, over half a step from the stage `start`, at `c`. */
function halfTrapezoid(start: number, c: number): Stage {
  const correction: Weight[] = [{ kind: 'implicit', stage: start, weight: 1 / 4 }];
  return { index: start + 1, c: c + 1 / 2, correction, gamma: 1 / 4 };
}

/** Forward Euler, backward Euler, and then the fast term alone. */
export function lieTrotterPlan(): Plan {
  const stages = [
    { index: 1, c: 1, correction: [explicit(0, 1)], gamma: 1 },
    { index: 2, c: 1, leg: UNFORCED_STEP },
  ];
  return { slow: 'imex', stages };
}

/** A stage's time is that at which the next part starts from it. */
export function strangMarchukPlan(): Plan {
  const stages = [
    ...halfHeun(0, 0, 0),
    halfTrapezoid(2, 0),
    { index: 4, c: 1 / 2, leg: UNFORCED_STEP },
    halfTrapezoid(4, 1 / 2),
    { index: 6, c: 1 / 2 },
    ...halfHeun(6, 1 / 2, 1),
  ];
  return { slow: 'imex', stages };
}
