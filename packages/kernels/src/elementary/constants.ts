/* Constants to many digits, summed from their series in fixed point. */

/** Enough for the bits of 2/π that the largest double needs. */
const BITS: number = 1300;
const ONE: bigint = 1n << BigInt(BITS);

/** atan(1/n), or with `sign` 1 atanh(1/n). */
function inverseSeries(n: bigint, sign: bigint): bigint {
  let sum = 0n;
  for (let power = ONE / n, k = 1n; power !== 0n; power = (sign * power) / (n * n), k += 2n) {
    sum += power / k;
  }
  return sum;
}

/** Doubles that add up to x. Each has the given number of bits, counted from the one before. */
function pieces(x: bigint, widths: readonly number[]): number[] {
  let shift = x.toString(2).length;
  return widths.map((width) => {
    shift -= width;
    const piece = x >> BigInt(shift);
    x -= piece << BigInt(shift);
    return Number(piece) * 2 ** (shift - BITS);
  });
}

export interface Constants {
  /** Short leading pieces give exact products with small whole numbers. */
  readonly ln2: number[];
  readonly halfPiPieces: number[];
  readonly halfPi: number[];
  readonly log2e: number[];
  readonly log10e: number[];
  readonly twoThirds: number[];
  /** The digits of 2/π in base 2²⁴. */
  readonly twoOverPi: number[];
}

let known: Constants | undefined;

export function constants(): Constants {
  if (known) return known;
  const ln2 = 2n * inverseSeries(3n, 1n);
  const ln10 = 3n * ln2 + 2n * inverseSeries(9n, 1n);
  // Machin's formula.
  const halfPi = 8n * inverseSeries(5n, -1n) - 2n * inverseSeries(239n, -1n);
  const inverse = (x: bigint): bigint => (ONE * ONE) / x;
  const twoOverPi = inverse(halfPi);
  const digit = (k: number): number =>
    Number((twoOverPi >> BigInt(BITS - 24 * (k + 1))) & 0xffffffn);
  return (known = {
    ln2: pieces(ln2, [40, 53]),
    halfPiPieces: pieces(halfPi, [33, 33, 33, 53]),
    halfPi: pieces(halfPi, [53, 53]),
    log2e: pieces(inverse(ln2), [53, 53]),
    log10e: pieces(inverse(ln10), [53, 53]),
    twoThirds: pieces((2n * ONE) / 3n, [53, 53]),
    twoOverPi: Array.from({ length: 50 }, (_, k) => digit(k)),
  });
}

export function factorial(n: number): number {
  return n < 2 ? 1 : n * factorial(n - 1);
}
