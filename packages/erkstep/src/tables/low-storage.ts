import type { ExplicitTable } from '../explicit-table.js';
import {
  KETCHESON_10_4,
  secondOrderSsp,
  SHU_OSHER_33,
  SPITERI_RUUTH_54,
  thirdOrderSsp,
  williamson,
} from './register-forms.js';

/** Ketcheson, 2008; embedding by Fekete, Conde and Shadid, 2022: order 2(1), 10 stages. */
// prettier-ignore
export const ssprk10_2: ExplicitTable = {
  name: 'ssprk10-2',
  source: 'Ketcheson, 2008; embedding by Fekete, Conde and Shadid, 2022',
  order: 2,
  embeddedOrder: 1,
  c: [0, 1 / 9, 2 / 9, 1 / 3, 4 / 9, 5 / 9, 2 / 3, 7 / 9, 8 / 9, 1],
  A: [
    [],
    [1 / 9],
    [1 / 9, 1 / 9],
    [1 / 9, 1 / 9, 1 / 9],
    [1 / 9, 1 / 9, 1 / 9, 1 / 9],
    [1 / 9, 1 / 9, 1 / 9, 1 / 9, 1 / 9],
    [1 / 9, 1 / 9, 1 / 9, 1 / 9, 1 / 9, 1 / 9],
    [1 / 9, 1 / 9, 1 / 9, 1 / 9, 1 / 9, 1 / 9, 1 / 9],
    [1 / 9, 1 / 9, 1 / 9, 1 / 9, 1 / 9, 1 / 9, 1 / 9, 1 / 9],
    [1 / 9, 1 / 9, 1 / 9, 1 / 9, 1 / 9, 1 / 9, 1 / 9, 1 / 9, 1 / 9],
  ],
  b: [0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1],
  bEmbedded: [0.11, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.09],
  registerForm: /* @__PURE__ */ secondOrderSsp(10),
};

/** Shu and Osher, 1988; embedding by Fekete, Conde and Shadid, 2022: order 3(2), 3 stages. */
// prettier-ignore
export const ssprk33: ExplicitTable = {
  name: 'ssprk33',
  source: 'Shu and Osher, 1988; embedding by Fekete, Conde and Shadid, 2022',
  order: 3,
  embeddedOrder: 2,
  c: [0, 1, 0.5],
  A: [
    [],
    [1],
    [0.25, 0.25],
  ],
  b: [1 / 6, 1 / 6, 2 / 3],
  bEmbedded: [0.291485418878409, 0.291485418878409, 0.417029162243182],
  registerForm: SHU_OSHER_33,
};

/** Williamson, 1980: order 3, 3 stages. */
// prettier-ignore
export const rk3_2n: ExplicitTable = {
  name: 'rk3-2n',
  source: 'Williamson, 1980',
  order: 3,
  embeddedOrder: null,
  c: [0, 1 / 3, 0.75],
  A: [
    [],
    [1 / 3],
    [-0.1875, 0.9375],
  ],
  b: [1 / 6, 0.3, 8 / 15],
  registerForm: /* @__PURE__ */ williamson(
    [0, -5 / 9, -153 / 128],
    [1 / 3, 0.9375, 8 / 15],
  ),
};

/** Kraaijevanger, 1991; embedding by Fekete, Conde and Shadid, 2022: order 3(2), 4 stages. */
// prettier-ignore
export const ssprk43: ExplicitTable = {
  name: 'ssprk43',
  source: 'Kraaijevanger, 1991; embedding by Fekete, Conde and Shadid, 2022',
  order: 3,
  embeddedOrder: 2,
  c: [0, 0.5, 1, 0.5],
  A: [
    [],
    [0.5],
    [0.5, 0.5],
    [1 / 6, 1 / 6, 1 / 6],
  ],
  b: [1 / 6, 1 / 6, 1 / 6, 0.5],
  bEmbedded: [0.25, 0.25, 0.25, 0.25],
  registerForm: /* @__PURE__ */ thirdOrderSsp(2),
};

/** Ketcheson, 2008; embedding by Fekete, Conde and Shadid, 2022: order 3(2), 9 stages. */
// prettier-ignore
export const ssprk93: ExplicitTable = {
  name: 'ssprk93',
  source: 'Ketcheson, 2008; embedding by Fekete, Conde and Shadid, 2022',
  order: 3,
  embeddedOrder: 2,
  c: [0, 1 / 6, 1 / 3, 0.5, 2 / 3, 5 / 6, 0.5, 2 / 3, 5 / 6],
  A: [
    [],
    [1 / 6],
    [1 / 6, 1 / 6],
    [1 / 6, 1 / 6, 1 / 6],
    [1 / 6, 1 / 6, 1 / 6, 1 / 6],
    [1 / 6, 1 / 6, 1 / 6, 1 / 6, 1 / 6],
    [1 / 6, 1 / 15, 1 / 15, 1 / 15, 1 / 15, 1 / 15],
    [1 / 6, 1 / 15, 1 / 15, 1 / 15, 1 / 15, 1 / 15, 1 / 6],
    [1 / 6, 1 / 15, 1 / 15, 1 / 15, 1 / 15, 1 / 15, 1 / 6, 1 / 6],
  ],
  b: [1 / 6, 1 / 15, 1 / 15, 1 / 15, 1 / 15, 1 / 15, 1 / 6, 1 / 6, 1 / 6],
  bEmbedded: [1 / 9, 1 / 9, 1 / 9, 1 / 9, 1 / 9, 1 / 9, 1 / 9, 1 / 9, 1 / 9],
  registerForm: /* @__PURE__ */ thirdOrderSsp(3),
};

/** Carpenter and Kennedy, 1994 (five stages): order 4, 5 stages. */
// prettier-ignore
export const rk4_2n: ExplicitTable = {
  name: 'rk4-2n',
  source: 'Carpenter and Kennedy, 1994 (five stages)',
  order: 4,
  embeddedOrder: null,
  c: [0, 0.14965902199922912, 0.37040095736420475, 0.6222557631344432, 0.9582821306746903],
  A: [
    [],
    [0.14965902199922912],
    [-0.008809355635422508, 0.37921031299962726],
    [0.4011776536462384, -0.601876919898777, 0.8229550293869817],
    [-0.19042969985249633, 0.8138226224437329, -0.3645612478656685, 0.6994504559491221],
  ],
  b: [
    0.005594188455006987, 0.3447430423405671, 0.02891181618408978, 0.46769370505218416,
    0.15305724796815198,
  ],
  registerForm: /* @__PURE__ */ williamson(
    [0, -0.41789047449985195, -1.192151694642677, -1.6977846924715279, -1.5141834442571558],
    [0.14965902199922912, 0.37921031299962726, 0.8229550293869817, 0.6994504559491221, 0.15305724796815198],
  ),
};

/** Spiteri and Ruuth, 2002: order 4, 5 stages. */
// prettier-ignore
export const ssprk54: ExplicitTable = {
  name: 'ssprk54',
  source: 'Spiteri and Ruuth, 2002',
  order: 4,
  embeddedOrder: null,
  c: [0, 0.39175222657189, 0.5860796893115398, 0.47454236312139997, 0.935010630967653],
  A: [
    [],
    [0.39175222657189],
    [0.2176690962611688, 0.368410593050371],
    [0.0826920866578106, 0.13995850219189537, 0.251891774271694],
    [0.06796628363711477, 0.11503469850463158, 0.20703489859738564, 0.544974750228521],
  ],
  b: [
    0.14681187608478652, 0.24848290944497606, 0.10425883033198072, 0.2744389009013507,
    0.226007483236906,
  ],
  registerForm: SPITERI_RUUTH_54,
};

/** Ketcheson, 2008; embedding by Fekete, Conde and Shadid, 2022: order 4(3), 10 stages. */
// prettier-ignore
export const ssprk10_4: ExplicitTable = {
  name: 'ssprk10-4',
  source: 'Ketcheson, 2008; embedding by Fekete, Conde and Shadid, 2022',
  order: 4,
  embeddedOrder: 3,
  c: [0, 1 / 6, 1 / 3, 0.5, 2 / 3, 1 / 3, 0.5, 2 / 3, 5 / 6, 1],
  A: [
    [],
    [1 / 6],
    [1 / 6, 1 / 6],
    [1 / 6, 1 / 6, 1 / 6],
    [1 / 6, 1 / 6, 1 / 6, 1 / 6],
    [1 / 15, 1 / 15, 1 / 15, 1 / 15, 1 / 15],
    [1 / 15, 1 / 15, 1 / 15, 1 / 15, 1 / 15, 1 / 6],
    [1 / 15, 1 / 15, 1 / 15, 1 / 15, 1 / 15, 1 / 6, 1 / 6],
    [1 / 15, 1 / 15, 1 / 15, 1 / 15, 1 / 15, 1 / 6, 1 / 6, 1 / 6],
    [1 / 15, 1 / 15, 1 / 15, 1 / 15, 1 / 15, 1 / 6, 1 / 6, 1 / 6, 1 / 6],
  ],
  b: [0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1],
  bEmbedded: [0.2, 0, 0, 0.3, 0, 0, 0.2, 0, 0.3, 0],
  registerForm: KETCHESON_10_4,
};
