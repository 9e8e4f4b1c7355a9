/** The vectors that a case draws its operands from. */
export const VECTORS: number = 6;
const MOST_TERMS: number = 32;

/** Operands are drawn from a few vectors, so that they often alias. */
export interface Case {
  length: number;
  phase: number;
  /** Which of the vectors are views into the middle of an ordinary array, if the space is flat. */
  foreign: boolean[];
  out: number;
  x: number;
  y: number;
  weights: number;
  a: number;
  b: number;
  terms: { vector: number; c: number; e: number }[];
}

/** Random cases that grow in size, so that the first to fail is a small one. */
export function drawCases(lengths: readonly number[], runs: number, seed: number): Case[] {
  let state = seed >>> 0;
  // A linear congruential generator, whose high bits are the good ones.
  const below = (count: number): number => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * count);
  };
  const vector = (): number => below(VECTORS);
  const coefficient = (): number => [0, 0, 1, -1][below(8)] ?? (below(41) - 19.5) / 7;
  const sorted = [...lengths].sort((a, b) => a - b);
  return Array.from({ length: runs }, (_, run) => {
    const progress = run / runs;
    const terms = below(1 + Math.ceil(run % 2 === 0 ? 8 : progress * MOST_TERMS));
    return {
      length: sorted[Math.floor(progress * sorted.length)],
      phase: below(100_000),
      foreign: Array.from({ length: below(2) * VECTORS }, () => below(2) === 0),
      out: vector(),
      x: vector(),
      y: vector(),
      weights: vector(),
      a: coefficient(),
      b: coefficient(),
      terms: Array.from({ length: terms }, () => ({
        vector: vector(),
        c: coefficient(),
        e: coefficient(),
      })),
    };
  });
}
