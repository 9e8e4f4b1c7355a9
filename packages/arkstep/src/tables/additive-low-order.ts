import type { AdditiveTable, Described } from '@gnomon-ode/tableaus';

/** Ascher, Ruuth and Spiteri, 1997: order 1, 2 stages. */
// prettier-ignore
export const ars111: Described<AdditiveTable> = {
  name: 'ars111',
  source: 'Ascher, Ruuth and Spiteri, 1997',
  order: 1,
  embeddedOrder: null,
  explicit: {
    c: [0, 1],
    A: [
      [],
      [1],
    ],
    b: [1, 0],
  },
  implicit: {
    c: [0, 1],
    A: [
      [0],
      [0, 1],
    ],
    b: [0, 1],
  },
};

/** Giraldo, Kelly and Constantinescu, 2013: order 2(1), 3 stages. */
// prettier-ignore
export const ark2: Described<AdditiveTable> = {
  name: 'ark2',
  source: 'Giraldo, Kelly and Constantinescu, 2013',
  order: 2,
  embeddedOrder: 1,
  explicit: {
    c: [0, 0.5857864376269049, 1],
    A: [
      [],
      [0.5857864376269049],
      [0.028595479208968322, 0.9714045207910317],
    ],
    b: [0.35355339059327373, 0.35355339059327373, 0.29289321881345254],
    bEmbedded: [0.32322330470336313, 0.32322330470336313, 0.35355339059327373],
  },
  implicit: {
    c: [0, 0.5857864376269049, 1],
    A: [
      [0],
      [0.29289321881345254, 0.29289321881345254],
      [0.35355339059327373, 0.35355339059327373, 0.29289321881345254],
    ],
    b: [0.35355339059327373, 0.35355339059327373, 0.29289321881345254],
    bEmbedded: [0.32322330470336313, 0.32322330470336313, 0.35355339059327373],
  },
};

/** Ascher, Ruuth and Spiteri, 1997: order 2, 3 stages. */
// prettier-ignore
export const ars222: Described<AdditiveTable> = {
  name: 'ars222',
  source: 'Ascher, Ruuth and Spiteri, 1997',
  order: 2,
  embeddedOrder: null,
  explicit: {
    c: [0, 0.2928932188134525, 1],
    A: [
      [],
      [0.2928932188134525],
      [-0.7071067811865476, 1.7071067811865475],
    ],
    b: [-0.7071067811865476, 1.7071067811865475, 0],
  },
  implicit: {
    c: [0, 0.2928932188134525, 1],
    A: [
      [0],
      [0, 0.2928932188134525],
      [0, 0.7071067811865476, 0.2928932188134525],
    ],
    b: [0, 0.7071067811865476, 0.2928932188134525],
  },
};

/** Pareschi and Russo, 2005: order 2, 2 stages. */
// prettier-ignore
export const imexSsp2_222: Described<AdditiveTable> = {
  name: 'imex-ssp2-222',
  source: 'Pareschi and Russo, 2005',
  order: 2,
  embeddedOrder: null,
  explicit: {
    c: [0, 1],
    A: [
      [],
      [1],
    ],
    b: [0.5, 0.5],
  },
  implicit: {
    c: [0.2928932188134525, 0.7071067811865476],
    A: [
      [0.2928932188134525],
      [0.41421356237309503, 0.2928932188134525],
    ],
    b: [0.5, 0.5],
  },
};

/** Kennedy and Carpenter, 2003: order 3(2), 4 stages. */
// prettier-ignore
export const ark324l2sa: Described<AdditiveTable> = {
  name: 'ark324l2sa',
  source: 'Kennedy and Carpenter, 2003',
  order: 3,
  embeddedOrder: 2,
  explicit: {
    c: [0, 0.871733043016918, 0.6, 1],
    A: [
      [],
      [0.871733043016918],
      [0.5275890119763004, 0.0724109880236996],
      [0.3990960076760701, -0.4375576546135194, 1.0384616469374492],
    ],
    b: [0.18764102434672383, -0.595297473576955, 0.9717899277217721, 0.435866521508459],
    bEmbedded: [0.21474028622338914, -0.4851622638849391, 0.8687250025203875, 0.4016969751411624],
  },
  implicit: {
    c: [0, 0.871733043016918, 0.6, 1],
    A: [
      [0],
      [0.435866521508459, 0.435866521508459],
      [0.2576482460664272, -0.09351476757488625, 0.435866521508459],
      [0.18764102434672383, -0.595297473576955, 0.9717899277217721, 0.435866521508459],
    ],
    b: [0.18764102434672383, -0.595297473576955, 0.9717899277217721, 0.435866521508459],
    bEmbedded: [0.21474028622338914, -0.4851622638849391, 0.8687250025203875, 0.4016969751411624],
  },
};

/** Ascher, Ruuth and Spiteri, 1997: order 3, 5 stages. */
// prettier-ignore
export const ars443: Described<AdditiveTable> = {
  name: 'ars443',
  source: 'Ascher, Ruuth and Spiteri, 1997',
  order: 3,
  embeddedOrder: null,
  explicit: {
    c: [0, 0.5, 2 / 3, 0.5, 1],
    A: [
      [],
      [0.5],
      [11 / 18, 1 / 18],
      [5 / 6, -5 / 6, 0.5],
      [0.25, 1.75, 0.75, -1.75],
    ],
    b: [0.25, 1.75, 0.75, -1.75, 0],
  },
  implicit: {
    c: [0, 0.5, 2 / 3, 0.5, 1],
    A: [
      [0],
      [0, 0.5],
      [0, 1 / 6, 0.5],
      [0, -0.5, 0.5, 0.5],
      [0, 1.5, -1.5, 0.5, 0.5],
    ],
    b: [0, 1.5, -1.5, 0.5, 0.5],
  },
};

/** Pareschi and Russo, 2005: order 3, 4 stages. */
// prettier-ignore
export const imexSsp3_433: Described<AdditiveTable> = {
  name: 'imex-ssp3-433',
  source: 'Pareschi and Russo, 2005',
  order: 3,
  embeddedOrder: null,
  explicit: {
    c: [0, 0, 1, 0.5],
    A: [
      [],
      [0],
      [0, 1],
      [0, 0.25, 0.25],
    ],
    b: [0, 1 / 6, 1 / 6, 2 / 3],
  },
  implicit: {
    c: [0.24169426078820838, 0, 1, 0.5],
    A: [
      [0.24169426078820838],
      [-0.24169426078820838, 0.24169426078820838],
      [0, 0.7583057392117916, 0.24169426078820838],
      [0.060423565197052095, 0.1291528696058958, 0.06872930440884371, 0.24169426078820838],
    ],
    b: [0, 1 / 6, 1 / 6, 2 / 3],
  },
};
