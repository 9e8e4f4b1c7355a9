import { solve } from 'gnomon-ode';
import { pirkTable } from 'gnomon-ode/wavestep';
import { describe, expect, it } from 'vitest';
import { methodsOf } from './problems.js';

/** The relative change of the energy of a ball that is dropped on a wall with the force k xᵖ. */
function energyChange({ height = 1, k = 1e5, p = 1.5 }, options) {
  const depth = (u) => Math.max(-u, 0);
  const force = (_t, u, out) => void (out[0] = -1 + k * depth(u[0]) ** p);
  const problem = { u0: [height], v0: [0], tspan: [0, 10], force };
  const [u, v] = solve(problem, { saveAt: 'end', ...options }).final;
  return Math.abs((v ** 2 / 2 + u + (k * depth(u) ** (p + 1)) / (p + 1)) / height - 1);
}

describe('a bouncing ball keeps its energy', () => {
  it('under the default options, and at a tight tolerance', () => {
    expect(energyChange({}, {})).toBeLessThan(1e-4);
    expect(energyChange({}, { rtol: 1e-10, atol: 1e-10 })).toBeLessThan(1e-8);
  });

  const methods = [
    ...methodsOf('pirk').filter(({ order }) => order > 2),
    pirkTable(3, [0.24, 0.07]),
  ];
  it.each(methods)('under $name, on walls of any stiffness', (table) => {
    const method = 'a' in table ? table : table.name;
    for (let i = 0; i < 12; i++) {
      const wall = { height: 1 + 0.37 * i, k: 10 ** (3 + (i % 4)), p: 1 + (i % 3) / 2 };
      expect(energyChange(wall, { method, rtol: 1e-5, atol: 1e-5 })).toBeLessThan(1e-3);
    }
  });
});
