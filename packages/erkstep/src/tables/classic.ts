import type { ExplicitTable } from '../explicit-table.js';

/** Euler, 1768: order 1, 1 stage. */
// prettier-ignore
export const forwardEuler: ExplicitTable = {
  name: 'forward-euler',
  source: 'Euler, 1768',
  order: 1,
  embeddedOrder: null,
  c: [0],
  A: [
    [],
  ],
  b: [1],
};

/** Runge, 1895; Heun, 1900: order 2(1), 2 stages. */
// prettier-ignore
export const heunEuler2: ExplicitTable = {
  name: 'heun-euler2',
  source: 'Runge, 1895; Heun, 1900',
  order: 2,
  embeddedOrder: 1,
  c: [0, 1],
  A: [
    [],
    [1],
  ],
  b: [0.5, 0.5],
  bEmbedded: [1, 0],
};

/** Ralston, 1962: order 2(1), 2 stages. */
// prettier-ignore
export const ralstonEuler2: ExplicitTable = {
  name: 'ralston-euler2',
  source: 'Ralston, 1962',
  order: 2,
  embeddedOrder: 1,
  c: [0, 2 / 3],
  A: [
    [],
    [2 / 3],
  ],
  b: [0.25, 0.75],
  bEmbedded: [1, 0],
};

/** Runge, 1895: order 2(1), 2 stages. */
// prettier-ignore
export const midpointEuler2: ExplicitTable = {
  name: 'midpoint-euler2',
  source: 'Runge, 1895',
  order: 2,
  embeddedOrder: 1,
  c: [0, 0.5],
  A: [
    [],
    [0.5],
  ],
  b: [0, 1],
  bEmbedded: [1, 0],
};

/** Ralston, 1962 (three-stage first-same-as-last form): order 2(1), 3 stages. */
// prettier-ignore
export const ralston2: ExplicitTable = {
  name: 'ralston2',
  source: 'Ralston, 1962 (three-stage first-same-as-last form)',
  order: 2,
  embeddedOrder: 1,
  c: [0, 2 / 3, 1],
  A: [
    [],
    [2 / 3],
    [0.25, 0.75],
  ],
  b: [0.25, 0.75, 0],
  bEmbedded: [5 / 37, 2 / 3, 22 / 111],
};

/** Bogacki and Shampine, 1989: order 3(2), 4 stages. */
// prettier-ignore
export const bogackiShampine3: ExplicitTable = {
  name: 'bogacki-shampine3',
  source: 'Bogacki and Shampine, 1989',
  order: 3,
  embeddedOrder: 2,
  c: [0, 0.5, 0.75, 1],
  A: [
    [],
    [0.5],
    [0, 0.75],
    [2 / 9, 1 / 3, 4 / 9],
  ],
  b: [2 / 9, 1 / 3, 4 / 9, 0],
  bEmbedded: [7 / 24, 0.25, 1 / 3, 0.125],
};

/** Knoth and Wolke, 1998: order 3, 3 stages. */
// prettier-ignore
export const knothWolke3: ExplicitTable = {
  name: 'knoth-wolke3',
  source: 'Knoth and Wolke, 1998',
  order: 3,
  embeddedOrder: null,
  c: [0, 1 / 3, 0.75],
  A: [
    [],
    [1 / 3],
    [-0.1875, 0.9375],
  ],
  b: [1 / 6, 0.3, 8 / 15],
};

/** Heun, 1900: order 3, 3 stages. */
// prettier-ignore
export const heun3: ExplicitTable = {
  name: 'heun3',
  source: 'Heun, 1900',
  order: 3,
  embeddedOrder: null,
  c: [0, 1 / 3, 2 / 3],
  A: [
    [],
    [1 / 3],
    [0, 2 / 3],
  ],
  b: [0.25, 0, 0.75],
};

/** Zonneveld, 1963: order 4(3), 5 stages. */
// prettier-ignore
export const zonneveld4: ExplicitTable = {
  name: 'zonneveld4',
  source: 'Zonneveld, 1963',
  order: 4,
  embeddedOrder: 3,
  c: [0, 0.5, 0.5, 1, 0.75],
  A: [
    [],
    [0.5],
    [0, 0.5],
    [0, 0, 1],
    [0.15625, 0.21875, 0.40625, -0.03125],
  ],
  b: [1 / 6, 1 / 3, 1 / 3, 1 / 6, 0],
  bEmbedded: [-0.5, 7 / 3, 7 / 3, 13 / 6, -16 / 3],
};

/** Sayfy and Aburub, 2002: order 4(3), 6 stages. */
// prettier-ignore
export const sayfyAburub4: ExplicitTable = {
  name: 'sayfy-aburub4',
  source: 'Sayfy and Aburub, 2002',
  order: 4,
  embeddedOrder: 3,
  c: [0, 0.5, 1, 1, 0.5, 1],
  A: [
    [],
    [0.5],
    [-1, 2],
    [1 / 6, 2 / 3, 1 / 6],
    [0.137, 0.226, 0.137, 0],
    [0.452, -0.904, -0.548, 0, 2],
  ],
  b: [1 / 6, 1 / 3, 1 / 12, 0, 1 / 3, 1 / 12],
  bEmbedded: [1 / 6, 2 / 3, 1 / 6, 0, 0, 0],
};

/** Sofroniou and Spaletta, 2004: order 4(3), 5 stages. */
// prettier-ignore
export const sofroniouSpaletta4: ExplicitTable = {
  name: 'sofroniou-spaletta4',
  source: 'Sofroniou and Spaletta, 2004',
  order: 4,
  embeddedOrder: 3,
  c: [0, 0.4, 0.6, 1, 1],
  A: [
    [],
    [0.4],
    [-0.15, 0.75],
    [19 / 44, -15 / 44, 10 / 11],
    [11 / 72, 25 / 72, 25 / 72, 11 / 72],
  ],
  b: [11 / 72, 25 / 72, 25 / 72, 11 / 72, 0],
  bEmbedded: [
    0.13950811244163358, 0.4135705489029432, 0.2808738955415012, 0.006811459080191624,
    0.15923598403373035,
  ],
};

/** Kutta, 1901: order 4, 4 stages. */
// prettier-ignore
export const rk4: ExplicitTable = {
  name: 'rk4',
  source: 'Kutta, 1901',
  order: 4,
  embeddedOrder: null,
  c: [0, 0.5, 0.5, 1],
  A: [
    [],
    [0.5],
    [0, 0.5],
    [0, 0, 1],
  ],
  b: [1 / 6, 1 / 3, 1 / 3, 1 / 6],
};

/** Cash and Karp, 1990: order 5(4), 6 stages. */
// prettier-ignore
export const cashKarp5: ExplicitTable = {
  name: 'cash-karp5',
  source: 'Cash and Karp, 1990',
  order: 5,
  embeddedOrder: 4,
  c: [0, 0.2, 0.3, 0.6, 1, 0.875],
  A: [
    [],
    [0.2],
    [0.075, 0.225],
    [0.3, -0.9, 1.2],
    [-11 / 54, 2.5, -70 / 27, 35 / 27],
    [1631 / 55296, 175 / 512, 575 / 13824, 0.40034541377314814, 253 / 4096],
  ],
  b: [37 / 378, 0, 250 / 621, 125 / 594, 0, 512 / 1771],
  bEmbedded: [2825 / 27648, 0, 18575 / 48384, 13525 / 55296, 277 / 14336, 0.25],
};

/** Fehlberg, 1969: order 5(4), 6 stages. */
// prettier-ignore
export const fehlberg5: ExplicitTable = {
  name: 'fehlberg5',
  source: 'Fehlberg, 1969',
  order: 5,
  embeddedOrder: 4,
  c: [0, 0.25, 0.375, 12 / 13, 1, 0.5],
  A: [
    [],
    [0.25],
    [0.09375, 0.28125],
    [1932 / 2197, -7200 / 2197, 7296 / 2197],
    [439 / 216, -8, 3680 / 513, -845 / 4104],
    [-8 / 27, 2, -3544 / 2565, 1859 / 4104, -0.275],
  ],
  b: [16 / 135, 0, 6656 / 12825, 28561 / 56430, -0.18, 2 / 55],
  bEmbedded: [25 / 216, 0, 1408 / 2565, 2197 / 4104, -0.2, 0],
};

/** Dormand and Prince, 1980: order 5(4), 7 stages. */
// prettier-ignore
export const dormandPrince5: ExplicitTable = {
  name: 'dormand-prince5',
  source: 'Dormand and Prince, 1980',
  order: 5,
  embeddedOrder: 4,
  c: [0, 0.2, 0.3, 0.8, 8 / 9, 1, 1],
  A: [
    [],
    [0.2],
    [0.075, 0.225],
    [44 / 45, -56 / 15, 32 / 9],
    [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
    [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
    [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
  ],
  b: [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84, 0],
  bEmbedded: [5179 / 57600, 0, 7571 / 16695, 393 / 640, -0.2715123820754717, 187 / 2100, 0.025],
  // Shampine, 1986
  dense: {
    order: 4,
    P: [
      [1, -2.8535800653862835, 3.0717434641059005, -1.1270175653862835],
      [0, 0, 0, 0],
      [0, 4.023133379230305, -6.249321565289, 2.675424484351598],
      [0, -3.7324019615885042, 10.068970589843675, -5.685526961588504],
      [0, 2.5548038301849423, -6.399112377351017, 3.5219323679207912],
      [0, -1.3744241142186024, 3.272657752246729, -1.7672812570757455],
      [0, 1.3824689317781436, -3.764937863556287, 2.382468931778144],
    ],
  },
};

/** Tsitouras, 2011: order 5(4), 7 stages. */
// prettier-ignore
export const tsitouras5: ExplicitTable = {
  name: 'tsitouras5',
  source: 'Tsitouras, 2011',
  order: 5,
  embeddedOrder: 4,
  c: [0, 0.161, 0.327, 0.9, 0.9800255409045097, 1, 1],
  A: [
    [],
    [0.161],
    [-0.008480655492356989, 0.335480655492357],
    [2.8971530571054935, -6.359448489975075, 4.3622954328695815],
    [5.325864828439257, -11.748883564062828, 7.4955393428898365, -0.09249506636175525],
    [
      5.86145544294642, -12.92096931784711, 8.159367898576159, -0.071584973281401,
      -0.028269050394068383,
    ],
    [
      0.09646076681806523, 0.01, 0.4798896504144996, 1.379008574103742, -3.290069515436081,
      2.324710524099774,
    ],
  ],
  b: [
    0.09646076681806523, 0.01, 0.4798896504144996, 1.379008574103742, -3.290069515436081,
    2.324710524099774, 0,
  ],
  bEmbedded: [
    0.09468075576583945, 0.009183565540343254, 0.4877705284247616, 1.234297566930479,
    -2.7077123499835256, 1.866628418170587, 0.015151515151515154,
  ],
  // Tsitouras, 2011
  dense: {
    order: 4,
    P: [
      [1, -2.763706197274826, 2.9132554618219126, -1.0530884977290216],
      [0, 0.13169999999999998, -0.2234, 0.1017],
      [0, 3.9302962368947516, -5.941033872131505, 2.490627285651253],
      [0, -12.411077166933676, 30.33818863028232, -16.548102889244902],
      [0, 37.50931341651104, -88.1789048947664, 47.37952196281928],
      [0, -27.896526289197286, 65.09189467479366, -34.87065786149661],
      [0, 1.5, -4, 2.5],
    ],
  },
};
