import { listMethods } from 'gnomon-ode';
import { kpr } from '../../../examples/kpr/problem.js';
import { maxDifference } from '../../../tests/support/assertions.js';

const FAMILIES = /^(r?mis|extmis|mer[kb]|(imex-)?mri-.*)$/;

export const methods = listMethods().filter(({ family }) => FAMILIES.test(family));

export const CONTROLLERS = [
  'decoupled',
  'h-tol',
  'constant-constant',
  'linear-linear',
  'pimr',
  'pidmr',
];

/** KPR in the form that suits a method, up to `tEnd` if that is given. */
export function kprFor(name, tEnd?) {
  const problem = kpr(name.startsWith('merb') ? 'whole' : 'imex');
  return tEnd === undefined ? problem : { ...problem, tspan: [0, tEnd] };
}

/** Robertson's reactions (1966), with the two quick ones as the fast term. */
export const robertson = {
  y0: [1, 0, 0],
  tspan: [0, 40],
  explicit: (_t, y) => [-0.04 * y[0], 0.04 * y[0], 0],
  fast(_t, y, out) {
    out[0] = 1e4 * y[1] * y[2];
    out[2] = 3e7 * y[1] ** 2;
    out[1] = -out[0] - out[2];
  },
};

/** The largest error of any saved state. */
export function largestError({ t, y }, exact) {
  return Math.max(...y.map((state, i) => maxDifference(state, exact(t[i]))));
}

export function grid(from, to, intervals) {
  return Array.from({ length: intervals + 1 }, (_, i) =>
    i === intervals ? to : from + ((to - from) * i) / intervals,
  );
}
