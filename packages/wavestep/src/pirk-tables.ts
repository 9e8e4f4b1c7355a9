import { InputError } from '@gnomon-ode/core';
import { check } from '@gnomon-ode/core/internal';
import type { Described, PirkTable, Rows } from '@gnomon-ode/tableaus';

type Family = (free: readonly number[]) => PirkTable;

const SOURCE: string = 'Cordero-Carrión and Cerdá-Durán, 2012';

/** The optimal five-stage SSP method of order 4 (Spiteri and Ruuth, 2002). */
const SSP54: Rows = [
  [],
  [0.39175222657189],
  [0.217669096261169, 0.368410593050371],
  [0.0826920866578107, 0.139958502191895, 0.251891774271694],
  [0.0679662836371149, 0.115034698504631, 0.207034898597386, 0.544974750228521],
  [0.146811876084787, 0.248482909444976, 0.104258830331981, 0.274438900901351, 0.226007483236906],
];

/** The weights on those stages that annihilate 1, c, c² and Ac. The last is half of b₄. */
const SSP54_ERROR: readonly number[] = [
  -0.08678801305746428, 0.3717558687187763, -0.5598261045754328, 0.16185450729566792,
  0.11300374161845299, 0,
];

/** Its error is the defect of the trapezoidal rule. */
const firstOrder: Family = ([c1]) => ({
  a: [[], [1]],
  aTilde: [[], [1 - c1, c1]],
  c: [0, 1],
  estimate: { d: [1 / 2, -1 / 2], dTilde: [1 / 2 - c1, c1 - 1 / 2] },
});

/** Its error is the difference from `pirk1`, or from Euler's method if the first stage is that. */
const secondOrder: Family = ([c1, c2]) => ({
  a: [[], [1], [1 / 2, 1 / 2]],
  aTilde: [[], [1 - c1, c1], [1 / 2, c2, 1 / 2 - c2]],
  c: [0, 1, 1],
  estimate: {
    d: [-1 / 2, 1 / 2, 0],
    dTilde: c1 === 0 ? [-1 / 2, c2, 1 / 2 - c2] : [1 / 2, c2 - 1, 1 / 2 - c2],
  },
});

/** Its error is the difference from the weights (1/2, 1/2, 0). */
const thirdOrder: Family = ([c1, c2]) => {
  const b = [1 / 6, 1 / 6, 2 / 3];
  const d = [-1 / 3, -1 / 3, 2 / 3, 0];
  return {
    a: [[], [1], [1 / 4, 1 / 4], b],
    aTilde: [[], [1 - c1, c1], [c1 / 2 + c2, c2, (1 - c1) / 2 - 2 * c2], b],
    c: [0, 1, 1 / 2, 1],
    estimate: { d, dTilde: d },
  };
};

const fourthOrder: Family = ([c1, c2, c3, c4, c5]) => {
  const a = SSP54;
  const gap = a[4][2] - c4;
  const a21 = a[2][1] + 0.35732150216762254 * c1 - 1.4960468621714111 * c2;
  const a31 =
    a[3][1] -
    1.1710769982806357 * c1 +
    0.5683454330255046 * c2 -
    1.2113329061942606 * c3 -
    1.2320330135900457 * gap +
    6.103552261439627 * c5;
  // The paper prints C₁ for the C₂ here, which misses a third-order condition by 4e-3.
  const a32 =
    a[3][2] - 0.37989814851159776 * c2 + 0.8235256827462162 * gap - 4.079786814017799 * c5;
  const a41 =
    a[4][1] +
    0.1577481084030307 * c1 +
    1.4709109036585493 * c3 +
    1.4960468621714111 * gap -
    4.121723862609585 * c5;
  const a43 = a[4][3] - 1.2142912127103236 * c3 + 1.432293346906654 * c5;
  const c = [0, 0.39175222657189, 0.58607968931154, 0.4745423631213997, 0.9350106309676529, 1];
  // The first entry of a row makes it sum to its node.
  const row = (i: number, rest: number[]): number[] => [
    rest.reduce((x, y) => x - y, c[i]),
    ...rest,
  ];
  return {
    a,
    aTilde: [
      [],
      row(1, [c1]),
      row(2, [a21, c2]),
      row(3, [a31, a32, c3]),
      row(4, [a41, c4, a43, c5]),
      a[5],
    ],
    c,
    estimate: { d: SSP54_ERROR, dTilde: SSP54_ERROR },
  };
};

const FAMILIES: readonly { build: Family; free: number; embeddedOrder: number }[] = [
  { build: firstOrder, free: 1, embeddedOrder: 1 },
  { build: secondOrder, free: 2, embeddedOrder: 1 },
  { build: thirdOrder, free: 2, embeddedOrder: 2 },
  { build: fourthOrder, free: 5, embeddedOrder: 3 },
];

/**
 * The PIRK method of order 1, 2, 3 or 4 with these free coefficients C₁, C₂, ... of
 * Cordero-Carrión and Cerdá-Durán, of which there are 1, 2, 2 or 5. It has an error estimate.
 */
export function pirkTable(order: number, coefficients: ArrayLike<number>): Described<PirkTable> {
  check.number('1, 2, 3 or 4', (x) => FAMILIES[x - 1] !== undefined)(order, 'order');
  check.listOf(check.finite)(coefficients, 'coefficients');
  const { build, free, embeddedOrder } = FAMILIES[order - 1];
  if (coefficients.length !== free) {
    const reason = `order ${order} has ${free} of them, got ${coefficients.length}.`;
    throw new InputError('coefficients', reason);
  }
  const values = Array.from(coefficients);
  const name = `pirk${order}(${values.join(', ')})`;
  return { name, source: SOURCE, order, embeddedOrder, ...build(values) };
}

/** The built-in members of the families. In `erk1` to `erk4`, `aTilde` is `a`. */
export function builtInPirkTables(): Described<PirkTable>[] {
  const named = (name: string, order: number, free: number[]): Described<PirkTable> => ({
    ...pirkTable(order, free),
    name,
  });
  const explicit = (order: number, free: number[]): Described<PirkTable> => {
    const table = named(`erk${order}`, order, free);
    return { ...table, aTilde: table.a };
  };
  const ssp3 = 0.24169426078821;
  return [
    named('pirk1', 1, [1]),
    named('pirk2a', 2, [1 / 2, 0]),
    named('pirk2b', 2, [1 - Math.SQRT1_2, (Math.SQRT2 - 1) / 2]),
    named('pirk3a', 3, [1 / 4, 1 / 16]),
    named('pirk3b', 3, [(3 - Math.sqrt(3)) / 6, (Math.sqrt(3) - 1) / 8]),
    named('pirk3-imex-ssp3', 3, [ssp3, (1 - 3 * ssp3) / 4]),
    named(
      'pirk4',
      4,
      [
        0.13761208339219633, 0.2042433556378285, 0.0904666765339173, 0.3966145239174311,
        -0.00984245655482246,
      ],
    ),
    explicit(1, [0]),
    explicit(2, [0, 1 / 2]),
    explicit(3, [0, 1 / 4]),
    explicit(4, [0, 0, 0, SSP54[4][2], 0]),
  ];
}
