/** A figure from a paper, with the numbers by which it is checked. */
export interface Figure {
  svg: string;
  checks: Check[];
}

/** A measured number, and the range in which the source or a closed form puts it. */
export interface Check {
  quantity: string;
  measured: number;
  expected: readonly [low: number, high: number];
}

/** The range of `value`, give or take a share of it. */
export function near(value: number, share: number): Check['expected'] {
  return [value * (1 - share), value * (1 + share)];
}
