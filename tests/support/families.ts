import { createIntegrator, solve } from 'gnomon-ode';

/** A share of the right side, which may write its result or return it. */
function share(f, weight) {
  return (t, y, ydot) => {
    const result = f(t, y, ydot);
    if (result instanceof Promise || (result?.length ?? ydot.length) !== ydot.length) return result;
    for (let i = 0; i < ydot.length; i++) ydot[i] = weight * (result?.length ? result : ydot)[i];
    return undefined;
  };
}

/** Divides `rhs` equally among these terms, so that every one of them matters. */
const splitInto =
  (...names) =>
  ({ rhs, jacobian, ...rest }) => {
    const weight = 1 / names.length;
    const problem = { ...rest };
    for (const name of names) problem[name] = share(rhs, weight);
    if (jacobian) {
      const scaled = (t, y, J) => jacobian(t, y, { set: (i, j, x) => J.set(i, j, weight * x) });
      problem.jacobian = Object.fromEntries(names.map((name) => [name, scaled]));
    }
    return problem;
  };

function family(method, pose, traits = {}) {
  const options = (more) => ({ method, ...traits.options, ...more });
  return {
    name: traits.name ?? method,
    method,
    pose,
    ...traits,
    solve: (problem, more = {}) => solve(pose(problem), options(more)),
    create: (problem, more = {}) => createIntegrator(pose(problem), options(more)),
  };
}

const whole = (problem) => problem;

/** One stepper of each kind, with a way to pose any y' = rhs in the form that it is made for. */
export const families = [
  family('tsitouras5', whole, { explicit: true }),
  family('dop853', whole, { explicit: true }),
  family('cash-karp5', whole, { explicit: true, options: { vectors: 'simd' } }),
  family('ssprk10-4', whole, { explicit: true }),
  family('esdirk436l2sa', whole, { newton: true }),
  family('sdirk4', whole, { newton: true }),
  family('ark437l2sa', splitInto('explicit', 'implicit')),
];

export const decay = { y0: [1], tspan: [0, 1], rhs: (_t, y, ydot) => void (ydot[0] = -y[0]) };

/** y' = g(t, y) for one component. */
export function scalar(g, y0, tspan) {
  return { y0: [y0], tspan, rhs: (t, y, ydot) => void (ydot[0] = g(t, y[0])) };
}
