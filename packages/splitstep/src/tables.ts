import type { Described, Rows, SplittingTable } from '@gnomon-ode/tableaus';

/** A table of one branch, from the times that the two parts have reached after each stage. */
export function sequential(
  name: string,
  order: number,
  source: string,
  stages: Rows,
): Described<SplittingTable> {
  return { name, order, embeddedOrder: null, source, alpha: [1], beta: [[[0, 0], ...stages]] };
}

/** The published splittings of two parts that no recursion generates. */
// prettier-ignore
export function publishedTables(): Described<SplittingTable>[] {
  return [
    sequential('lie-trotter', 1, 'Trotter, 1959', [
      [1, 1],
    ]),
    sequential('strang', 2, 'Strang, 1968', [
      [1 / 2, 1],
      [1,     1],
    ]),
    sequential('split-best2', 2, 'Auzinger, Hofstätter, Ketcheson and Koch, 2016', [
      [1 - Math.SQRT1_2, Math.SQRT1_2],
      [1,                1],
    ]),
    sequential('split-suzuki3', 3, 'Suzuki, 1992', [
      [0.2683300957817599, 0.9196615230173999],
      [0.0803384769826001, 0.7316699042182401],
      [1,                  1],
    ]),
    sequential('split-ruth3', 3, 'Ruth, 1983', [
      [1,     -1 / 24],
      [1 / 3, 17 / 24],
      [1,     1],
    ]),
    {
      name: 'split-symmetric-parallel',
      order: 2,
      embeddedOrder: null,
      alpha: [1 / 2, 1 / 2],
      beta: [
        [[0, 0], [0, 0], [1, 1]],
        [[0, 0], [0, 1], [1, 1]],
      ],
    },
  ];
}
