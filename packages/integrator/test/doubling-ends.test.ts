import { solve, stepDoubling, symmetricComposition } from 'gnomon-ode';
import { checkStepper } from 'gnomon-ode/testing';
import { describe, expect, it } from 'vitest';

const tolerances = { rtol: 1e-5, atol: 1e-5 };

describe('a ball on a stiff floor keeps its energy under step doubling', () => {
  const stiffness = 1e5;
  const force = (u) => -1 + stiffness * Math.max(-u, 0) ** 1.5;
  const energy = ([u, v]) => (v * v) / 2 + u + (stiffness * Math.max(-u, 0) ** 2.5) / 2.5;
  const drift = (_t, y) => [y[1], 0];
  const kick = (_t, y) => [0, force(y[0])];
  const rhs = (_t, y) => [y[1], force(y[0])];

  it.each([
    ['implicit-midpoint', stepDoubling('implicit-midpoint'), { rhs }],
    ['a composition', stepDoubling(symmetricComposition('implicit-midpoint')), { rhs }],
    ['mis-kw3', stepDoubling('mis-kw3'), { explicit: kick, fast: drift }],
    ['lie-trotter', stepDoubling('lie-trotter'), { parts: [kick, drift] }],
    ['the default, with the floor in the first part', undefined, { parts: [kick, drift] }],
    ['the default, with the floor in the second part', undefined, { parts: [drift, kick] }],
  ])('%s', (_, method, terms) => {
    for (const height of [1, 1.37, 2.11, 2.85]) {
      const problem = { y0: [height, 0], tspan: [0, 6], ...terms };
      const { final } = solve(problem, { method, ...tolerances });
      expect(Math.abs(energy(final) / height - 1)).toBeLessThan(200 * tolerances.rtol);
    }
  });
});

it.each([
  ['implicit-midpoint', 'rhs'],
  ['backward-euler', 'rhs'],
  ['mis-kw3', 'multirate'],
  ['lie-trotter', 'parts'],
  [symmetricComposition('leapfrog'), 'wave'],
] as const)('step doubling sees the whole of its step, case %#', (base, problem) => {
  checkStepper(stepDoubling(base), { problem, strict: true });
});

describe('the check of the ends leaves steps far longer than the fastest time scale', () => {
  it.each(['implicit-midpoint', 'backward-euler'])('%s on a stiff relaxation', (base) => {
    const rhs = (t, y) => [-1e6 * (y[0] - Math.cos(t)) - Math.sin(t)];
    const method = stepDoubling(base, { extrapolate: false });
    const { final, stats } = solve({ y0: [1], tspan: [0, 3], rhs }, { method, ...tolerances });
    expect(Math.abs(final[0] - Math.cos(3))).toBeLessThan(1e-4);
    expect(stats.steps).toBeLessThan(1000);
  });

  it('the default on a fast rotation that commutes with a decay', () => {
    const parts = [(_t, y) => [-y[0], -y[1]], (_t, y) => [-200 * y[1], 200 * y[0]]];
    const { final, stats } = solve({ y0: [1, 0], tspan: [0, 1], parts }, tolerances);
    expect(Math.abs(final[0] - Math.exp(-1) * Math.cos(200))).toBeLessThan(1e-3);
    expect(stats.steps).toBeLessThan(30);
  });
});
