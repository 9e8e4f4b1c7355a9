import { expect, it } from 'vitest';
import { estepFigure } from '../packages/bench/src/papers/figures/estep.js';
import { Plane } from '../packages/bench/src/papers/figures/outline.js';
import { FAMILIES, stepMatrices } from '../packages/bench/src/papers/figures/pirk-maps.js';
import { chebyshevFigure, pirockFigure } from '../packages/bench/src/papers/figures/stabilised.js';

it('outlines a region where it lies', () => {
  const plane = new Plane([-3, 2], [-1.5, 2], 90, 70);
  const { x, y } = plane.outline(plane.xs.map((re, k) => 1 - Math.hypot(re + 1, plane.ys[k])));
  const radii = x.map((re, k) => Math.hypot(re + 1, y[k])).filter((r) => !Number.isNaN(r));
  expect(radii.length).toBeGreaterThan(100);
  expect(Math.max(...radii.map((r) => Math.abs(r - 1)))).toBeLessThan(1e-3);
});

it.each(Object.entries({ chebyshevFigure, pirockFigure, estepFigure }))(
  '%s agrees with its source',
  (_, draw) => {
    const { svg, checks } = draw();
    expect(svg).not.toMatch(/NaN/);
    for (const { quantity, measured, expected } of checks) {
      expect(measured, quantity).toBeGreaterThanOrEqual(expected[0]);
      expect(measured, quantity).toBeLessThanOrEqual(expected[1]);
    }
  },
);

it.each(FAMILIES)(
  "a PIRK step of order $order has the paper's trace and determinant",
  ({ order, exact }) => {
    const xs = [0.1, 1, 4];
    const expected = xs.map((x) => exact(0.37, -0.21, x).map((value) => expect.closeTo(value, 12)));
    expect(stepMatrices(order, 0.37, -0.21, xs)).toEqual(expected);
  },
);
