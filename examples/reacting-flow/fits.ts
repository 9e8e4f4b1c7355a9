const { exp, log, log10, max, min, sqrt }: Math = Math;

/** Coefficients in rising powers of ln(T / 11605). */
const A11: readonly number[] = [
  -24.24914687731536, 3.400824447095291, -3.898003964650152, 2.045587822403071, -0.5416182856220388,
  0.0841077503763412, -0.007879026154483455, 0.0004138398421504563, -9.36345888928611e-6,
];
const A14: readonly number[] = [
  -18.01849334273, 2.360852208681, -0.2827443061704, 0.01623316639567, -0.03365012031363,
  0.01178329782711, -0.001656194699504, 0.0001068275202678, -2.631285809207e-6,
];
const A15: readonly number[] = [
  -20.37260896533324, 1.139449335841631, -0.1421013521554148, 0.00846445538663, -0.0014327641212992,
  0.0002012250284791, 0.0000866396324309, -0.00002585009680264, 2.4555011970392e-6,
  -8.06838246118e-8,
];

/** The temperatures, in kelvin, at which the fits begin, jump or bend, and end. */
export const FIT_BREAKS: readonly number[] = [10, 13, 30, 617, 1160.5, 1e4, 32000, 1e5, 1e8];

function polynomial(coefficients: readonly number[], x: number): number {
  return coefficients.reduceRight((value, coefficient) => value * x + coefficient, 0);
}

/** The factors that Cen's fits have in common. */
function cenFactors(T: number): { S: number; Q: number; D: number } {
  return {
    S: 1 / (1 + sqrt(T / 1e5)),
    Q: (T / 1e3) ** -0.2 / (1 + (T / 1e6) ** 0.7),
    D: T ** -1.5 * exp(-470000 / T) * (1 + 0.3 * exp(-94000 / T)),
  };
}

/** The rate coefficient of each of `REACTIONS`, in cgs. "Grackle" is Smith et al., 2017. */
export function rateCoefficients(T: number): number[] {
  const { S, Q, D } = cenFactors(T);
  const eV = T / 11605;
  const root = sqrt(T);
  return [
    // Cen, 1992, as in Katz, Weinberg and Hernquist, 1996
    5.85e-11 * root * S * exp(-157809.1 / T),
    (8.4e-11 * Q) / root,
    2.38e-11 * root * S * exp(-285335.4 / T),
    1.5e-10 * T ** -0.6353 + 1.9e-3 * D,
    5.68e-12 * root * S * exp(-631515 / T),
    (3.36e-10 * Q) / root,
    // Stancil, Lepp and Dalgarno, 1998
    3e-16 * (T / 300) ** 0.95 * exp(-T / 9320),
    // Kreckel et al., 2010
    (1.35e-9 * (T ** 0.098493 + 0.32852 * T ** 0.5561 + 2.771e-7 * T ** 2.1826)) /
      (1 + 6.191e-3 * T ** 1.0461 + 8.9712e-11 * T ** 3.0424 + 3.2576e-14 * T ** 3.7741),
    // Latif et al., 2015
    T < 30
      ? 2.1e-20 * (T / 30) ** -0.15
      : 10 ** polynomial([-18.2, -3.194, 1.786, -0.2072], log10(min(T, 32000))),
    // Grackle
    6e-10,
    // Abel et al., 1997
    exp(polynomial(A11, log(eV))),
    // Trevisan and Tennyson, 2002
    4.4886e-9 * T ** 0.109127 * exp(-101858 / T),
    // Grackle
    (1.0670825e-10 * eV ** 2.012 * exp(-4.463 / eV)) / (1 + 0.2472 * eV) ** 3.512,
    exp(polynomial(A14, log(eV))),
    eV > 0.1 ? exp(polynomial(A15, log(eV))) : 2.56e-9 * eV ** 1.78186,
    // Croft et al., 1999
    (2.4e-6 * (1 + T / 2e4)) / root,
    // Grackle
    T > 1e4 ? 4e-4 * T ** -1.4 * exp(-15100 / T) : 1e-8 * T ** -0.4,
    T > 617 ? 1.32e-6 * T ** -0.76 : 1e-8,
    5e-6 / root,
    2.8e-31 * T ** -0.6,
    // Palla, Salpeter and Stahler, 1983
    5.5e-29 / T,
  ];
}

/**
 * The cooling by an electron that meets each of `COOLANTS`, in erg cm³/s: ionization, excitation,
 * recombination and free-free emission (Cen, 1992).
 */
export function electronCooling(T: number, rates: readonly number[]): number[] {
  const { S, Q, D } = cenFactors(T);
  const freeFree = 1.43e-27 * sqrt(T) * (1.1 + 0.34 * exp(-((5.5 - log10(T)) ** 2) / 3));
  const excitedHelium = 5.54e-17 * S * T ** -0.397 * exp(-473638 / T);
  return [
    2.18e-11 * rates[0] + 7.5e-19 * S * exp(-118348 / T),
    8.7e-27 * sqrt(T) * Q + freeFree,
    3.94e-11 * rates[2],
    8.72e-11 * rates[4] + excitedHelium + 1.55e-26 * T ** 0.3647 + 1.24e-13 * D + freeFree,
    3.48e-26 * sqrt(T) * Q + 4 * freeFree,
  ];
}

/**
 * The cooling of one H2 molecule: in thin gas, in erg cm³/s for each H atom (Galli and Palla, 1998),
 * and in dense gas, in erg/s (Hollenbach and McKee, 1979).
 */
export function lineCooling(temperature: number): { thin: number; dense: number } {
  const T = min(max(temperature, 13), 1e5);
  const theta = T / 1000;
  const rotation =
    (9.5e-22 * theta ** 3.76 * exp(-((0.13 / theta) ** 3))) / (1 + 0.12 * theta ** 2.1);
  const vibration = 6.7e-19 * exp(-5.86 / theta) + 1.6e-18 * exp(-11.7 / theta);
  return {
    thin: 10 ** polynomial([-103, 97.59, -48.05, 10.8, -0.9032], log10(T)),
    dense: rotation + 3e-24 * exp(-0.51 / theta) + vibration,
  };
}

/** What the fits close over, for `compile`. */
export const FITS_SCOPE: object = {
  ...{ A11, A14, A15, polynomial, cenFactors },
  ...{ exp, log, log10, max, min, sqrt },
};
