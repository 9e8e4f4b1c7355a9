import { afterEach, expect, it, vi } from 'vitest';

afterEach(() => void vi.restoreAllMocks());

it.each([
  ['custom-stepper', /vanishes at 1\.57079/],
  ['swap-linear-solvers', /dense[^]*band[^]*gmres[^]*cg/],
  ['own-linear-solver', /thomas: error/],
  ['order-property', /after [1-9]\d* shrinks[^]*f\(f\(f\)\)/],
  ['container', /dense solver for 2 unknowns; stepper with θ = 1\ny\[0\] = 0.125000/],
  ['combinators', /measured order [34]\./],
])('the example %s runs and reports', async (name, report) => {
  const log = vi.spyOn(console, 'log').mockImplementation(() => undefined);
  await import(`../examples/extending/${name}.ts`);
  expect(log.mock.calls.join('\n')).toMatch(report);
});
