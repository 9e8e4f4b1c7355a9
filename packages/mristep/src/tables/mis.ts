import type { MisTable, Described, RungeKuttaTable } from '@gnomon-ode/tableaus';

const KNOTH_WOLKE: RungeKuttaTable = {
  A: [[], [1 / 3], [-3 / 16, 15 / 16]],
  b: [1 / 6, 3 / 10, 8 / 15],
  c: [0, 1 / 3, 3 / 4],
};

const THREE_EIGHTHS: RungeKuttaTable = {
  A: [[], [1 / 3], [-1 / 3, 1], [1, -1, 1]],
  b: [1 / 8, 3 / 8, 3 / 8, 1 / 8],
  c: [0, 1 / 3, 2 / 3, 1],
};

/** MIS and relaxed MIS methods, each built on an outer Runge-Kutta table. */
export const MIS_TABLES: readonly Described<MisTable>[] = [
  {
    name: 'mis-kw3',
    family: 'mis',
    source: 'Knoth and Wolke, 1998; Schlegel, Knoth, Arnold and Wolke, 2009',
    order: 3,
    embeddedOrder: null,
    outer: KNOTH_WOLKE,
  },
  {
    name: 'mis-38',
    family: 'mis',
    source: 'MIS construction on the 3/8 rule of Kutta, 1901; Sexton and Reynolds, 2019',
    order: 3,
    embeddedOrder: null,
    outer: THREE_EIGHTHS,
  },
  {
    name: 'rmis-kw3',
    family: 'rmis',
    source: 'Sexton and Reynolds, 2019',
    order: 3,
    embeddedOrder: null,
    outer: KNOTH_WOLKE,
  },
  {
    name: 'rmis-38',
    family: 'rmis',
    source: 'Sexton and Reynolds, 2019',
    order: 4,
    embeddedOrder: 3,
    outer: THREE_EIGHTHS,
  },
];
