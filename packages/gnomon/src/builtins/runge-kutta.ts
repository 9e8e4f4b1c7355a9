import {
  additiveMethod,
  additiveTables,
  implicitMethod,
  implicitTables,
} from '@gnomon-ode/arkstep';
import type { Method } from '@gnomon-ode/core';
import { explicitMethod, explicitTables } from '@gnomon-ode/erkstep';

/** Each half of an ImEx pair is also a method of its own, named with -erk or -dirk. */
export function rungeKuttaMethods(): Method[] {
  const halves = additiveTables.flatMap(({ explicit, implicit, name, ...description }) => [
    explicitMethod({ ...description, ...explicit, name: `${name}-erk` }),
    implicitMethod({ ...description, ...implicit, name: `${name}-dirk` }),
  ]);
  return [
    ...explicitTables.map(explicitMethod),
    ...implicitTables.map(implicitMethod),
    ...additiveTables.map(additiveMethod),
    ...halves,
  ];
}
