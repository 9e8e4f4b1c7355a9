import { solve } from 'gnomon-ode';
import { describe, expect, it } from 'vitest';

/** Until t = 3 the first component is held to `target`. The second is stiff throughout. */
function released(stiffness, target, mate) {
  const rate = (t) => (t < 3 ? stiffness : 0);
  return {
    y0: [1, 0],
    tspan: [0, 5],
    rhs: (t, [u, v]) => [rate(t) * (target(t) - u) + Math.sin(2 * t), mate(t) - 1e6 * v],
    jacobian: (t, _y, J) => {
      J.set(0, 0, -rate(t));
      J.set(1, 1, -1e6);
    },
    sparsity: { block: 1 },
  };
}

describe.each([
  { method: 'bdf' },
  { method: 'bdf', linearSolver: 'gmres', preconditioner: 'block' },
  { method: 'bdf', vectors: 'simd' },
  { method: 'radau-iia5' },
  { method: 'rodas4p' },
  { method: 'rodas5p' },
  { method: 'rodas5p', vectors: 'simd' },
  { method: 'esdirk436l2sa' },
  { method: 'auto' },
])('when stiffness ends abruptly, %j', (options) => {
  it.each([
    ['a fixed value', () => 1, () => 0],
    ['a moving one', Math.cos, () => 0],
    ['a moving one, beside a component that stays stiff', Math.cos, (t) => 1e6 * Math.sin(3 * t)],
  ])('lets go of %s', (_name, target, mate) => {
    const exact = target(3) + (Math.cos(6) - Math.cos(10)) / 2;
    for (const stiffness of [1e8, 1e10]) {
      for (const rtol of [1e-4, 1e-6]) {
        const { final } = solve(released(stiffness, target, mate), {
          ...options,
          rtol,
          atol: rtol,
        });
        // The step across the jump of y' is itself good to some hundred tolerances only.
        expect(Math.abs(final[0] - exact)).toBeLessThan(300 * rtol);
      }
    }
  });
});
