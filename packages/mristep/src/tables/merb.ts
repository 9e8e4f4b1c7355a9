import type { Described } from '@gnomon-ode/tableaus';
import type { MerbNodes } from '../plans/exponential.js';

/** Multirate exponential Rosenbrock methods. */
export const MERB_TABLES: readonly Described<MerbNodes>[] = [
  {
    name: 'merb2',
    family: 'merb',
    source: 'Luan, Chinomona and Reynolds, 2021',
    order: 2,
    embeddedOrder: null,
    c: [0],
    groups: [],
  },
  {
    name: 'merb3',
    family: 'merb',
    source: 'Luan, Chinomona and Reynolds, 2021; the embedding is our own',
    order: 3,
    embeddedOrder: 2,
    c: [0, 1 / 2],
    groups: [[1]],
  },
  {
    name: 'merb4',
    family: 'merb',
    source: 'Luan, Chinomona and Reynolds, 2021; the embedding is our own',
    order: 4,
    embeddedOrder: 2,
    c: [0, 3 / 4],
    groups: [[1]],
  },
  {
    name: 'merb5',
    family: 'merb',
    source: 'Luan, Chinomona and Reynolds, 2021; the embedding is our own',
    order: 5,
    embeddedOrder: 3,
    c: [0, 1 / 4, 33 / 40, 1 / 4],
    groups: [[1], [3, 2]],
  },
  {
    name: 'merb6',
    family: 'merb',
    source: 'Luan, Chinomona and Reynolds, 2021; the embedding is our own',
    order: 6,
    embeddedOrder: 4,
    c: [0, 1 / 9, 1 / 10, 1 / 7, 1 / 10, 1 / 9, 1 / 8],
    groups: [
      [2, 1],
      [4, 5, 6, 3],
    ],
  },
];
