// Order conditions as a property of a whole family of tables. It needs fast-check.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { checkOrder, type RungeKuttaTable } from 'gnomon-ode';
import { createArbitraries } from 'gnomon-ode/testing';

type Family = (c2: number, c3: number) => RungeKuttaTable;
type Nodes = [c2: number, c3: number];

/** Tables with three stages whose weights integrate quadratics. `a32` settles the rest. */
function family(a32: (c2: number, c3: number, b3: number) => number): Family {
  return (c2, c3) => {
    const b2 = (3 * c3 - 2) / (6 * c2 * (c3 - c2));
    const b3 = (2 - 3 * c2) / (6 * c3 * (c3 - c2));
    const a = a32(c2, c3, b3);
    return { A: [[], [c2], [c3 - a, a]], b: [1 - b2 - b3, b2, b3], c: [0, c2, c3] };
  };
}

const right: Family = family((c2, _c3, b3) => 1 / (6 * b3 * c2));
// A slip that the best-known member, with c2 = 1/2 and c3 = 1, does not show.
const wrong: Family = family((c2, c3, b3) => c3 / (6 * b3 * c2));

function hasThirdOrder(tables: Family): fc.IProperty<Nodes> {
  const node = createArbitraries(fc).coefficient(0.1, 1);
  return fc.property(node, node, (c2, c3) => {
    fc.pre(c2 !== c3 && c2 !== 2 / 3);
    return checkOrder(tables(c2, c3)).order === 3;
  });
}

fc.assert(hasThirdOrder(right), { seed: 1, numRuns: 500 });
console.log('The right family has order 3 in 500 cases.');

assert.equal(checkOrder(wrong(0.5, 1)).order, 3);
const failure: fc.RunDetails<Nodes> = fc.check(hasThirdOrder(wrong), { seed: 1 });
assert(failure.counterexample);
const [c2, c3]: Nodes = failure.counterexample;
console.log(`The wrong one fails; after ${failure.numShrinks} shrinks, at c2 = ${c2}, c3 = ${c3}:`);
for (const { tree, residual } of checkOrder(wrong(c2, c3)).violations) {
  console.log(`  the condition of ${tree} is off by ${residual.toPrecision(3)}`);
  assert.equal(tree, 'f(f(f))');
  assert(Math.abs(residual - (c3 - 1) / 6) < 1e-12);
}
