import type { VectorSpace, VectorSpaceFactory } from '@gnomon-ode/core';
import { check, toArray } from '@gnomon-ode/core/internal';
import { runLaws } from './laws.js';
import { drawCases, VECTORS, type Case } from './vector-cases.js';

/** How hard `checkVectorSpace` tries. */
export interface VectorSpaceCheckOptions {
  /** The lengths to make spaces of. By default a mix from 1 to 131, odd and even. */
  lengths?: readonly number[];
  /** Random cases for each operation. The default is 100. */
  runs?: number;
  /** The seed of those cases. */
  seed?: number;
}

const LENGTHS: readonly number[] = [1, 2, 3, 4, 5, 7, 8, 13, 17, 32, 63, 131];
const ROUND_OFF: number = 1e-12;

/** Vectors of the space under test beside the values that they should hold. */
class Trial<V> {
  readonly vectors: V[] = [];
  readonly expected: Float64Array[] = [];
  /** Full of NaN: it stands in for every vector that must not be read. */
  readonly stale: V;
  private readonly margins: Float64Array[] = [];

  constructor(
    readonly space: VectorSpace<V>,
    { length, phase, foreign }: Case,
  ) {
    expectClose('length', space.length, length);
    for (let k = 0; k < VECTORS; k++) {
      const vector = space.flat && foreign[k] ? this.offsetView(length) : space.create();
      expectEntries('a new vector', toArray(space, vector), new Float64Array(length));
      const values = Float64Array.from({ length }, (_, i) => {
        const wave = Math.sin(phase + 1.7 * k + (k + 0.9) * i);
        return wave + (wave < 0 ? -0.5 : 0.5);
      });
      space.write(vector, k % 2 === 0 ? values : Array.from(values));
      this.vectors.push(vector);
      this.expected.push(values);
    }
    this.stale = space.create();
    space.fill(this.stale, NaN);
  }

  /** The vector, or `stale` if every coefficient of it is zero. */
  operand(k: number, ...coefficients: number[]): V {
    return coefficients.every((value) => value === 0) ? this.stale : this.vectors[k];
  }

  expectStored(k: number, entry: (i: number) => number): void {
    this.expected[k] = this.expected[k].map((_, i) => entry(i));
  }

  rootMeanSquare(entry: (i: number) => number, weights: Float64Array): number {
    const squares = weights.reduce((sum, weight, i) => sum + (entry(i) * weight) ** 2, 0);
    return Math.sqrt(squares / weights.length);
  }

  /** The output holds what was expected, and nothing else has changed. */
  verify(): void {
    this.vectors.forEach((vector, k) => {
      expectEntries(`vector ${k}`, toArray(this.space, vector), this.expected[k]);
      if (this.space.flat)
        expectEntries(`vector ${k}, indexed`, vector as Float64Array, this.expected[k]);
    });
    for (const margin of this.margins) expectEntries('the memory beside a view', margin, [0]);
  }

  private offsetView(length: number): V {
    const whole = new Float64Array(length + 2);
    this.margins.push(whole.subarray(0, 1), whole.subarray(-1));
    return whole.subarray(1, -1) as V;
  }
}

function expectClose(what: string, actual: number, expected: number): void {
  if (Math.abs(actual - expected) <= ROUND_OFF * (1 + Math.abs(expected))) return;
  throw new Error(`${what} is ${actual}, but should be ${expected}`);
}

function expectEntries(what: string, actual: Float64Array, expected: ArrayLike<number>): void {
  expectClose(`the length of ${what}`, actual.length, expected.length);
  actual.forEach((value, i) => expectClose(`entry ${i} of ${what}`, value, expected[i]));
}

function expectNotFinite(what: string, actual: number): void {
  if (Number.isFinite(actual)) throw new Error(`${what} is ${actual}, but should not be finite`);
}

/** The coefficients of a combination, with junk past their count, and its entries. */
function combination<V>(
  trial: Trial<V>,
  { terms }: Case,
  key: 'c' | 'e',
): [Float64Array, (i: number) => number] {
  const old = [...trial.expected];
  return [
    Float64Array.from([...terms.map((term) => term[key]), NaN]),
    (i) => terms.reduce((sum, term) => sum + term[key] * old[term.vector][i], 0),
  ];
}

type Law = <V>(trial: Trial<V>, drawn: Case) => void;

const LAWS: Readonly<Record<string, Law>> = {
  copy(trial, { out, x }) {
    trial.space.copy(trial.vectors[out], trial.vectors[x]);
    trial.expectStored(out, (i) => trial.expected[x][i]);
  },
  fill(trial, { out, a }) {
    trial.space.fill(trial.vectors[out], a);
    trial.expectStored(out, () => a);
  },
  linearSum(trial, { out, a, x, b, y }) {
    const { space, vectors, expected } = trial;
    space.linearSum(vectors[out], a, trial.operand(x, a), b, trial.operand(y, b));
    trial.expectStored(out, (i) => a * expected[x][i] + b * expected[y][i]);
  },
  combine(trial, drawn) {
    const [c, entry] = combination(trial, drawn, 'c');
    const xs = drawn.terms.map((term) => trial.operand(term.vector, term.c));
    trial.space.combine(trial.vectors[drawn.out], xs.length, c, xs);
    trial.expectStored(drawn.out, entry);
  },
  combinationNorm(trial, drawn) {
    const [e, error] = combination(trial, drawn, 'e');
    const xs = drawn.terms.map((term) => trial.operand(term.vector, term.e));
    const norm = trial.space.combinationNorm(xs.length, e, xs, trial.vectors[drawn.weights]);
    expectClose('the norm', norm, trial.rootMeanSquare(error, trial.expected[drawn.weights]));
  },
  combineWithNorm(trial, drawn) {
    const { space, vectors, expected } = trial;
    const [c, entry] = combination(trial, drawn, 'c');
    const [e, error] = combination(trial, drawn, 'e');
    const xs = drawn.terms.map((term) => trial.operand(term.vector, term.c, term.e));
    const norm = space.combineWithNorm(
      vectors[drawn.out],
      xs.length,
      c,
      e,
      xs,
      vectors[drawn.weights],
    );
    expectClose('the norm', norm, trial.rootMeanSquare(error, expected[drawn.weights]));
    trial.expectStored(drawn.out, entry);
  },
  multiply(trial, { out, x, y }) {
    trial.space.multiply(trial.vectors[out], trial.vectors[x], trial.vectors[y]);
    trial.expectStored(out, (i) => trial.expected[x][i] * trial.expected[y][i]);
  },
  divide(trial, { out, x, y }) {
    trial.space.divide(trial.vectors[out], trial.vectors[x], trial.vectors[y]);
    trial.expectStored(out, (i) => trial.expected[x][i] / trial.expected[y][i]);
  },
  norm(trial, { x, weights }) {
    const { space, vectors, expected } = trial;
    const norm = trial.rootMeanSquare((i) => expected[x][i], expected[weights]);
    expectClose('the norm', space.norm(vectors[x], vectors[weights]), norm);
  },
  dot({ space, vectors, expected }, { x, y }) {
    const sum = expected[x].reduce((total, value, i) => total + value * expected[y][i], 0);
    expectClose('the product', space.dot(vectors[x], vectors[y]), sum);
  },
  errorWeights(trial, { out, x, y, weights, a, b }) {
    const { space, vectors, expected } = trial;
    const atols = expected[weights].map(Math.abs);
    space.write(vectors[weights], (expected[weights] = atols));
    const [xs, ys] = [expected[x], expected[y]];
    const tolerance = { rtol: Math.abs(a), atol: b > 0 ? b : vectors[weights] };
    const norm = space.errorWeights(vectors[out], vectors[x], vectors[y], tolerance);
    const size = (i: number): number => Math.max(Math.abs(xs[i]), Math.abs(ys[i]));
    trial.expectStored(out, (i) => 1 / (tolerance.rtol * size(i) + (b > 0 ? b : atols[i])));
    expectClose(
      'the norm',
      norm,
      trial.rootMeanSquare((i) => ys[i], expected[out]),
    );
  },
  maximum({ space }, { a }) {
    expectClose('the maximum', space.maximum(a), a);
    expectNotFinite('the maximum of NaN', space.maximum(NaN));
  },
  'an entry that is not finite'({ space, vectors: [good], expected }, { length, phase }) {
    const [bad, out] = [space.create(), space.create()];
    const one = Float64Array.of(1);
    const spoil = (value: number): void =>
      space.write(
        bad,
        expected[0].map((entry, i) => (i === phase % length ? value : entry)),
      );
    for (const value of [NaN, Infinity, -Infinity]) {
      spoil(value);
      space.fill(out, 0);
      expectNotFinite(`dot of ${value} and 0`, space.dot(bad, out));
      expectNotFinite(`norm of ${value}`, space.norm(bad, good));
      expectNotFinite(`combinationNorm of ${value}`, space.combinationNorm(1, one, [bad], good));
      expectNotFinite(
        `combineWithNorm of ${value}`,
        space.combineWithNorm(out, 1, one, one, [bad], good),
      );
      expectNotFinite(
        `errorWeights of ${value}`,
        space.errorWeights(out, good, bad, { rtol: 1, atol: 1 }),
      );
    }
    spoil(0);
    expectNotFinite(
      'errorWeights of 0 with atol 0',
      space.errorWeights(out, bad, bad, { rtol: 1, atol: 0 }),
    );
  },
};

function tryCase<V>(factory: VectorSpaceFactory<V>, law: Law, drawn: Case): void {
  const space = factory(drawn.length);
  try {
    const trial = new Trial(space, drawn);
    law(trial, drawn);
    trial.verify();
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message : String(cause);
    throw new Error(`${reason}. Case: ${JSON.stringify(drawn)}`, { cause });
  } finally {
    space.dispose();
  }
}

/**
 * Tests every operation of a vector space, on one rank, against its definition: with odd lengths,
 * aliased arguments, NaN under zero coefficients and, if the space is flat, views with an offset.
 * Throws an error that names each operation that fails, with the first case on which it does.
 */
export function checkVectorSpace<V>(
  factory: VectorSpaceFactory<V>,
  options: VectorSpaceCheckOptions = {},
): void {
  const checks = { lengths: check.listOf(check.count), runs: check.count, seed: check.finite };
  check.fields(checks)(options, 'options');
  const { lengths = LENGTHS, runs = 100, seed = 1 } = options;
  check.expecting('at least one length', () => lengths.length > 0)(lengths, 'lengths');
  const cases = drawCases(lengths, runs, seed);
  const laws = Object.entries(LAWS).map(([name, law]) => [
    name,
    () => cases.forEach((drawn) => tryCase(factory, law, drawn)),
  ]);
  runLaws('The vector space fails on', Object.fromEntries(laws));
}
