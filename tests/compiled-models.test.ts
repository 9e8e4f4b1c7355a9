import { compile } from 'gnomon-ode/compile';
import { it } from 'vitest';
import { Chemistry } from '../examples/reacting-flow/chemistry.js';
import { gridModels } from '../packages/bench/src/compiled/grid-models.js';
import { termsOf } from '../packages/bench/src/compiled/measure.js';
import { chemistryModel } from '../packages/bench/src/compiled/networks.js';
import { smallModels } from '../packages/bench/src/compiled/small-models.js';
import { cases } from '../packages/bench/src/peers/cases.js';
import { denseJacobian, expectClose, output } from '../packages/compile/test/support.js';

const models = { ...smallModels(), ...gridModels() };
const handWritten = new Map(cases().map(({ name, problem }) => [name, problem]));

function total(problem, y) {
  const parts = termsOf(problem).map((term) => output(term, 0.7, y, problem.params));
  return y.map((_, i) => parts.reduce((sum, part) => sum + part[i], 0));
}

it.each(Object.keys(models))(
  '%s compiles from plain loops, and equals its hand-tuned form',
  (name) => {
    const { problem, scope } = models[name];
    const fast = compile(problem, { scope });
    const original = handWritten.get(name);
    const y = Float64Array.from(problem.y0, (x, i) => (x + 0.01) * (1 + 0.1 * Math.sin(i)));
    expectClose(total(fast, y), total(original, y), 1e-12);
    if (typeof original.jacobian !== 'function') return;

    const v = y.map((x, i) => x * Math.cos(i));
    const times = (jacobian) => {
      const product = new Float64Array(y.length);
      const add = (i, j, value) => (product[i] += value * v[j]);
      jacobian(0.7, y, { size: y.length, set: add, add }, problem.params);
      return product;
    };
    expectClose(times(fast.jacobian), times(original.jacobian), 1e-12);
    const product = new Float64Array(y.length);
    fast.jacobianTimes(0.7, y, v, product, problem.params);
    expectClose(product, times(original.jacobian), 1e-12);
  },
);

it('the chemistry compiles, and equals the example, whose rates are tabulated', () => {
  const { problem, scope } = chemistryModel(6);
  const fast = compile(problem, { scope });
  const y = Float64Array.from(problem.y0);
  const chemistry = new Chemistry();
  expectClose(
    output(fast.reaction, 0, y),
    output((_t, x, out) => chemistry.evaluate(x, out), 0, y),
    1e-5,
  );
  const expected = denseJacobian((_t, x, J) => chemistry.jacobian(x, J), 0, y);
  denseJacobian(fast.jacobian, 0, y).forEach((row, i) => expectClose(row, expected[i], 1e-3));
});
