import { electronCooling, lineCooling, rateCoefficients } from './fits.js';
import * as layout from './state.js';

// V8 folds a module's own constants into hot loops, but loads imported ones every time.
const {
  ELECTRON,
  ENERGY_UNIT,
  H,
  H2,
  H2_PLUS,
  H_MINUS,
  H_PLUS,
  HE,
  HE_PLUS,
  HE_PLUS2,
  HEAT,
  NUMBER_UNIT,
  TIME_UNIT,
}: typeof layout = layout;

type Reaction = readonly [reactants: readonly number[], products: readonly number[]];

/** The reactions of primordial gas. */
// prettier-ignore
export const REACTIONS: readonly Reaction[] = [
  [[H, ELECTRON],        [H_PLUS, ELECTRON, ELECTRON]],
  [[H_PLUS, ELECTRON],   [H]],
  [[HE, ELECTRON],       [HE_PLUS, ELECTRON, ELECTRON]],
  [[HE_PLUS, ELECTRON],  [HE]],
  [[HE_PLUS, ELECTRON],  [HE_PLUS2, ELECTRON, ELECTRON]],
  [[HE_PLUS2, ELECTRON], [HE_PLUS]],
  [[H, ELECTRON],        [H_MINUS]],
  [[H_MINUS, H],         [H2, ELECTRON]],
  [[H, H_PLUS],          [H2_PLUS]],
  [[H2_PLUS, H],         [H2, H_PLUS]],
  [[H2, H_PLUS],         [H2_PLUS, H]],
  [[H2, ELECTRON],       [H, H, ELECTRON]],
  [[H2, H],              [H, H, H]],
  [[H_MINUS, ELECTRON],  [H, ELECTRON, ELECTRON]],
  [[H_MINUS, H],         [H, H, ELECTRON]],
  [[H_MINUS, H_PLUS],    [H, H]],
  [[H_MINUS, H_PLUS],    [H2_PLUS, ELECTRON]],
  [[H2_PLUS, ELECTRON],  [H, H]],
  [[H2_PLUS, H_MINUS],   [H2, H]],
  [[H, H, H2],           [H2, H2]],
  [[H, H, H],            [H2, H]],
];

/** The species that cool the gas when an electron meets them. */
export const COOLANTS: readonly number[] = [H, H_PLUS, HE, HE_PLUS, HE_PLUS2];

/** Where `coefficientsAt` puts what follows the rates of the reactions. */
export const COOLING: number = REACTIONS.length;
export const THIN_LINES: number = COOLING + COOLANTS.length;
export const DENSE_LINES: number = THIN_LINES + 1;
export const COEFFICIENTS: number = DENSE_LINES + 1;

/** All that depends on the temperature alone, in the problem's units. */
export function coefficientsAt(T: number): number[] {
  const rates = rateCoefficients(T);
  const { thin, dense } = lineCooling(T);
  const power = (TIME_UNIT * NUMBER_UNIT) / ENERGY_UNIT;
  return [
    ...rates.map((k, j) => k * TIME_UNIT * NUMBER_UNIT ** (REACTIONS[j][0].length - 1)),
    ...[...electronCooling(T, rates), thin].map((cooling) => cooling * power * NUMBER_UNIT),
    dense * power,
  ];
}

/**
 * The derivative of the cell at `at` without the H2 lines, which is linear in the coefficients `k`.
 * It is `REACTIONS` written out, because a run spends much of its time here.
 */
export function react(
  k: Float64Array,
  x: Float64Array,
  at: number,
  out: Float64Array,
  to: number,
): void {
  const h2 = x[at + H2];
  const h2Plus = x[at + H2_PLUS];
  const h = x[at + H];
  const hPlus = x[at + H_PLUS];
  const hMinus = x[at + H_MINUS];
  const he = x[at + HE];
  const hePlus = x[at + HE_PLUS];
  const hePlus2 = x[at + HE_PLUS2];
  const e = x[at + ELECTRON];

  // Each is the net rate of the reactions between the same two states.
  const ionizeH = (k[0] * h - k[1] * hPlus) * e;
  const ionizeHe = (k[2] * he - k[3] * hePlus) * e;
  const ionizeHePlus = (k[4] * hePlus - k[5] * hePlus2) * e;
  const attach = (k[6] * h - k[13] * hMinus) * e - k[14] * hMinus * h;
  const bindByHMinus = k[7] * hMinus * h;
  const bindH2Plus = k[8] * h * hPlus;
  const transferCharge = k[9] * h2Plus * h - k[10] * h2 * hPlus;
  const bindH2 = (k[19] * h2 + k[20] * h) * h * h - (k[11] * e + k[12] * h) * h2;
  const neutralize = k[15] * hMinus * hPlus;
  const bindIons = k[16] * hMinus * hPlus;
  const splitH2Plus = k[17] * h2Plus * e;
  const neutralizeH2Plus = k[18] * h2Plus * hMinus;

  out[to + H2] = bindByHMinus + transferCharge + bindH2 + neutralizeH2Plus;
  out[to + H2_PLUS] = bindH2Plus - transferCharge + bindIons - splitH2Plus - neutralizeH2Plus;
  out[to + H] =
    2 * (neutralize + splitH2Plus - bindH2) +
    neutralizeH2Plus -
    (ionizeH + attach + bindByHMinus + bindH2Plus + transferCharge);
  out[to + H_PLUS] = ionizeH - bindH2Plus + transferCharge - neutralize - bindIons;
  out[to + H_MINUS] = attach - bindByHMinus - neutralize - bindIons - neutralizeH2Plus;
  out[to + HE] = -ionizeHe;
  out[to + HE_PLUS] = ionizeHe - ionizeHePlus;
  out[to + HE_PLUS2] = ionizeHePlus;
  out[to + ELECTRON] =
    ionizeH + ionizeHe + ionizeHePlus - attach + bindByHMinus + bindIons - splitH2Plus;
  out[to + HEAT] = -e * (k[21] * h + k[22] * hPlus + k[23] * he + k[24] * hePlus + k[25] * hePlus2);
}
