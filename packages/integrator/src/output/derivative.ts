import type { Run } from '../run/run.js';

/** The weights of the values at `nodes` in their polynomial's derivative of this order at `x`. */
function differenceWeights(nodes: readonly number[], x: number, order: number): number[] {
  return nodes.map((node) => {
    // The Taylor coefficients at x of this node's Lagrange polynomial.
    let series = [1, ...new Array<number>(order).fill(0)];
    for (const other of nodes) {
      if (other === node) continue;
      series = series.map((c, k, old) => (c * (x - other) + (old[k - 1] ?? 0)) / (node - other));
    }
    return series.reduce((weight, _, k) => weight * Math.max(k, 1), series[order]);
  });
}

/** The k-th derivative of the last step's interpolant at `t`, from samples of its polynomial. */
export function interpolantDerivative<V>(
  { loop, space }: Run<V>,
  t: number,
  k: number,
): Float64Array {
  const { last, scratch } = loop;
  const theta = t === last.to ? 1 : (t - last.from) / (last.to - last.from);
  let [from, to] = [0, last.pieceEnd(0)];
  while (to < theta) [from, to] = [to, last.pieceEnd(to)];
  const interpolant = last.interpolant();
  const degree = Math.max(1, interpolant.degree);
  const nodes = Array.from(
    { length: degree + 1 },
    (_, j) => (1 - Math.cos((Math.PI * j) / degree)) / 2,
  );
  const weights = differenceWeights(nodes, (theta - from) / (to - from), k);
  // Relaxation stretches the increment and the time alike.
  const scale = last.stretch / ((to - from) * last.stretch * last.h) ** k;
  const result = new Float64Array(space.length);
  const values = new Float64Array(space.length);
  nodes.forEach((node, j) => {
    interpolant.evaluate(from + node * (to - from), scratch);
    space.read(scratch, values);
    for (let i = 0; i < values.length; i++) result[i] += scale * weights[j] * values[i];
  });
  return result;
}
