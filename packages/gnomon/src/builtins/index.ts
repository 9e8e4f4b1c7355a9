import { singleRateControllers } from '@gnomon-ode/controllers';
import type { Plugin } from '@gnomon-ode/core';
import { fixedPointSolver, newtonSolver } from '@gnomon-ode/nonlinsol';
import { linsolParts } from './linsol.js';
import { mristepParts } from './mristep.js';
import { nvectorParts } from './nvector.js';
import { pirockParts } from './pirock.js';
import { rungeKuttaMethods } from './runge-kutta.js';
import { semistepParts } from './semistep.js';
import { splitstepParts } from './splitstep.js';
import { stiffstepParts } from './stiffstep.js';
import { tableParts } from './tables.js';
import { wavestepParts } from './wavestep.js';

/** Everything that the library registers, in the form that a user's plugin has. */
export function builtinPlugins(): Plugin[] {
  return [
    {
      methods: rungeKuttaMethods(),
      controllers: singleRateControllers,
      nonlinearSolvers: { newton: newtonSolver, 'fixed-point': fixedPointSolver },
    },
    tableParts,
    nvectorParts,
    linsolParts,
    stiffstepParts,
    mristepParts,
    splitstepParts,
    pirockParts,
    semistepParts,
    wavestepParts,
  ];
}
