// A program that names its parts, so that a bundler leaves out the container and the other steppers.
import { singleRateControllers } from 'gnomon-ode/controllers';
import { explicitMethod, tsitouras5 } from 'gnomon-ode/erkstep';
import { createEngine } from 'gnomon-ode/integrator';
import { plainSpace } from 'gnomon-ode/nvector';

const { final } = createEngine().solve(
  { y0: [1], tspan: [0, 1], rhs: (_t, y) => [-y[0]] },
  { method: explicitMethod(tsitouras5), controller: singleRateControllers.pi, vectors: plainSpace },
);
console.log(final[0].toFixed(5));
