import type { Described, RungeKuttaTable } from '@gnomon-ode/tableaus';

/** classical: order 1, 1 stage. */
// prettier-ignore
export const backwardEuler: Described<RungeKuttaTable> = {
  name: 'backward-euler',
  source: 'classical',
  order: 1,
  embeddedOrder: null,
  c: [1],
  A: [
    [1],
  ],
  b: [1],
};

/** classical: order 2(1), 2 stages. */
// prettier-ignore
export const sdirk212: Described<RungeKuttaTable> = {
  name: 'sdirk212',
  source: 'classical',
  order: 2,
  embeddedOrder: 1,
  c: [1, 0],
  A: [
    [1],
    [-1, 1],
  ],
  b: [0.5, 0.5],
  bEmbedded: [1, 0],
};

/** Billington, 1983: order 2(3), 3 stages. */
// prettier-ignore
export const billington2: Described<RungeKuttaTable> = {
  name: 'billington2',
  source: 'Billington, 1983',
  order: 2,
  embeddedOrder: 3,
  c: [0.2928932188134525, 1.0918830920367832, 1.2928932188134525],
  A: [
    [0.2928932188134525],
    [0.7989898732233307, 0.2928932188134525],
    [0.7407892288408794, 0.25921077115912056, 0.2928932188134525],
  ],
  b: [0.7407892288408794, 0.25921077115912056, 0],
  bEmbedded: [0.6916651159922363, 0.5035970298833986, -0.19526214587563498],
};

/** Bank et al., 1985: order 2(3), 3 stages. */
// prettier-ignore
export const trbdf2: Described<RungeKuttaTable> = {
  name: 'trbdf2',
  source: 'Bank et al., 1985',
  order: 2,
  embeddedOrder: 3,
  c: [0, 0.5857864376269049, 1],
  A: [
    [0],
    [0.2928932188134524, 0.2928932188134524],
    [0.3535533905932738, 0.3535533905932738, 0.2928932188134524],
  ],
  b: [0.3535533905932738, 0.3535533905932738, 0.2928932188134524],
  bEmbedded: [0.21548220313557542, 0.6868867239266071, 0.09763107293781748],
};

/** classical: order 2, 1 stage. */
// prettier-ignore
export const implicitMidpoint: Described<RungeKuttaTable> = {
  name: 'implicit-midpoint',
  source: 'classical',
  order: 2,
  embeddedOrder: null,
  c: [0.5],
  A: [
    [0.5],
  ],
  b: [1],
};

/** classical: order 2, 2 stages. */
// prettier-ignore
export const trapezoidal: Described<RungeKuttaTable> = {
  name: 'trapezoidal',
  source: 'classical',
  order: 2,
  embeddedOrder: null,
  c: [0, 1],
  A: [
    [0],
    [0.5, 0.5],
  ],
  b: [0.5, 0.5],
};

/** Kvaerno, 2004: order 3(2), 4 stages. */
// prettier-ignore
export const kvaerno3: Described<RungeKuttaTable> = {
  name: 'kvaerno3',
  source: 'Kvaerno, 2004',
  order: 3,
  embeddedOrder: 2,
  c: [0, 0.871733043016918, 1, 1],
  A: [
    [0],
    [0.435866521508459, 0.435866521508459],
    [0.49056338842178054, 0.07357009006976042, 0.435866521508459],
    [0.30880996997674653, 1.4905633884217806, -1.2352398799069861, 0.435866521508459],
  ],
  b: [0.30880996997674653, 1.4905633884217806, -1.2352398799069861, 0.435866521508459],
  bEmbedded: [0.49056338842178054, 0.07357009006976042, 0.435866521508459, 0],
};

/** Kennedy and Carpenter, 2019: order 3(2), 4 stages. */
// prettier-ignore
export const esdirk324l2sa: Described<RungeKuttaTable> = {
  name: 'esdirk324l2sa',
  source: 'Kennedy and Carpenter, 2019',
  order: 3,
  embeddedOrder: 2,
  c: [0, 0.871733043016918, 0.6, 1],
  A: [
    [0],
    [0.435866521508459, 0.435866521508459],
    [0.2576482460664272, -0.09351476757488625, 0.435866521508459],
    [0.18764102434672383, -0.595297473576955, 0.9717899277217721, 0.435866521508459],
  ],
  b: [0.18764102434672383, -0.595297473576955, 0.9717899277217721, 0.435866521508459],
  bEmbedded: [0.10889661761586446, -0.9153258118707127, 1.271273597302152, 0.5351555969526961],
};

/** Kennedy and Carpenter, 2016: order 3(2), 5 stages. */
// prettier-ignore
export const esdirk325l2sa: Described<RungeKuttaTable> = {
  name: 'esdirk325l2sa',
  source: 'Kennedy and Carpenter, 2016',
  order: 3,
  embeddedOrder: 2,
  c: [0, 0.45, 0.7681980515339464, 0.6, 1],
  A: [
    [0],
    [0.225, 0.225],
    [0.2715990257669732, 0.2715990257669732, 0.225],
    [0.22374368670764586, 0.22374368670764586, -0.07248737341529163, 0.225],
    [0.17554550212940523, 0.17554550212940523, -0.34685820002600626, 5827 / 7560, 0.225],
  ],
  b: [0.17554550212940523, 0.17554550212940523, -0.34685820002600626, 5827 / 7560, 0.225],
  bEmbedded: [
    0.18435122201605925, 0.18435122201605925, -0.278208184050987, 0.6968620125433237,
    0.21264372747554489,
  ],
};

/** Kennedy and Carpenter, 2016: order 3(2), 5 stages. */
// prettier-ignore
export const esdirk32i5l2sa: Described<RungeKuttaTable> = {
  name: 'esdirk32i5l2sa',
  source: 'Kennedy and Carpenter, 2016',
  order: 3,
  embeddedOrder: 2,
  c: [0, 0.45, 0.8, 1, 1],
  A: [
    [0],
    [0.225, 0.225],
    [19 / 72, 14 / 45, 0.225],
    [3337 / 11520, 233 / 720, 207 / 1280, 0.225],
    [7415 / 34776, 9920 / 30429, 4845 / 9016, -5827 / 19320, 0.225],
  ],
  b: [7415 / 34776, 9920 / 30429, 4845 / 9016, -5827 / 19320, 0.225],
  bEmbedded: [
    0.2272160877233341, 0.3255666195624788, 4225 / 9016, -0.20520648979080866,
    0.18381242491848293,
  ],
};
