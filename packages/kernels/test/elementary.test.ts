import fc from 'fast-check';
import { createRequire } from 'node:module';
import { describe, expect, it } from 'vitest';
import { Builder, ELEMENTARY, toWasm } from '../src/internal.js';

// The bundle loads in a fraction of the time that the thousand modules take.
const math = createRequire(import.meta.url)('mathjs/lib/browser/math.js');
const Precise = math.BigNumber.clone({ precision: 40 });
const memory = new WebAssembly.Memory({ initial: 1 });
const BINARY = ['pow', 'hypot', 'rem', 'atan2'];
/** More samples, for a run outside the usual tests. */
const SCALE = Number(process.env.GNOMON_SAMPLES ?? 1);

/** With `wide`, the other lane holds unrelated arguments. */
function compiled(name, wide) {
  const b = new Builder();
  const [x, y, other] = [0, 1, 2].map(() => b.parameter('real'));
  const args = (BINARY.includes(name) ? [x, y] : [x]).map((a) => (wide ? b.pack(other, a) : a));
  const { binary } = toWasm(b.finish([], b.lane(b.apply(name, ...args), 1)));
  return new WebAssembly.Instance(new WebAssembly.Module(binary), { env: { memory } }).exports.run;
}

const native = (name) => (name === 'rem' ? (x, y) => x % y : Math[name]);
const ulp = (x) => Math.max(2 ** (Math.floor(Math.log2(Math.abs(x)) - 1e-13) - 52), 2 ** -1074);

// prettier-ignore
const SPECIAL = [
  0, 5e-324, 2 ** -1022, 1e-200, 1e-17, 1e-9, 0.5, 1 - 2 ** -53, 1, 1 + 2 ** -52, 1.5, 2, 3, 27, 1000,
  Math.PI / 2, Math.PI, 709.78, 710.4, 745.1, 746, 1e6, 2 ** 53, 1e22, 6381956970095103 * 2 ** 797,
  1e300, Number.MAX_VALUE, Infinity, NaN,
].flatMap((x) => [x, -x]);

function samples(count, seed) {
  const unit = fc.noBias(fc.integer({ min: 1, max: 2 ** 53 - 1 })).map((k) => k / 2 ** 52 - 1);
  const scaled = (low, high) =>
    fc.tuple(unit, fc.noBias(fc.integer({ min: low, max: high }))).map(([u, e]) => u * 2 ** e);
  const nearOne = scaled(-50, 0).map((x) => 1 + x);
  const any = fc.oneof(scaled(-1074, 1023), scaled(-30, 30), scaled(0, 2), scaled(0, 10), nearOne);
  return fc.sample(any, { numRuns: count, seed });
}

const [xs, ys] = [samples(4000 * SCALE, 1), samples(4000 * SCALE, 2)];

describe.each(ELEMENTARY)('%s', (name) => {
  const [scalar, wide] = [compiled(name, false), compiled(name, true)];

  it('agrees with Math over the whole range, and has the same bits in a pair', () => {
    const points = [
      ...SPECIAL.flatMap((x) => (BINARY.includes(name) ? SPECIAL : [0]).map((y) => [x, y])),
      ...xs.map((x, k) => [x, ys[k]]),
    ];
    const wrong = points.filter(([x, y], k) => {
      const [actual, expected] = [scalar(x, y, 0), native(name)(x, y)];
      if (!Object.is(wide(x, y, points[(k * 7) % points.length][0]), actual)) return true;
      if (Object.is(actual, expected)) return false;
      // Math itself is only right to an ulp or two.
      return (
        name === 'rem' || actual === expected || !(Math.abs(actual - expected) <= 3 * ulp(expected))
      );
    });
    expect(wrong.slice(0, 5)).toEqual([]);
  });

  it.skipIf(name === 'rem')('is within 2 ulp of 40-digit arithmetic', { timeout: 1e6 }, () => {
    const exact = (x) => new Precise(x.toPrecision(60));
    const reference =
      {
        expm1: (x) => x.exp().minus(1),
        log1p: (x) => x.plus(1).ln(),
        log: (x) => x.ln(),
        log2: (x) => x.log(2),
        log10: (x) => x.log(10),
        hypot: (x, y) => Precise.hypot(x, y),
        atan2: (x, y) => Precise.atan2(x, y),
      }[name] ?? ((x, y) => x[name](y));
    let worst = 0;
    for (let k = 0; k < 40 * SCALE; k++) {
      const actual = scalar(xs[k], ys[k], 0);
      // The reference is slow, or loses its digits, at the ends of the range.
      const sizes = [xs[k], ys[k]].map(Math.abs);
      if (!Number.isFinite(actual) || sizes.some((x) => x < 1e-12 || x > 1e3)) continue;
      const error = reference(exact(xs[k]), exact(ys[k])).minus(exact(actual));
      worst = Math.max(worst, error.abs().div(ulp(actual)).toNumber());
    }
    expect(worst).toBeLessThan(2);
  });
});

it('gives exact powers, roots and logarithms where the result is whole', () => {
  const [pow, cbrt, log2, log10] = ['pow', 'cbrt', 'log2', 'log10'].map((name) => compiled(name));
  for (let base = -12; base <= 12; base++) {
    for (let n = 0; n <= 14; n++) expect(pow(base, n, 0)).toBe(Number(BigInt(base) ** BigInt(n)));
    expect(cbrt(base * base * base, 0, 0)).toBe(base);
  }
  for (let n = 0; n <= 22; n++) expect(log10(Number(`1e${n}`), 0, 0)).toBe(n);
  for (let n = -1074, x = 5e-324; n < 1024; n++, x *= 2) expect(log2(x, 0, 0)).toBe(n);
});
