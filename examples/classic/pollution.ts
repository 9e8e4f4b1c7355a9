import type { Problem } from 'gnomon-ode/core';

// prettier-ignore
const SPECIES: readonly string[] = [
  'NO2', 'NO', 'O3P', 'O3', 'HO2', 'OH', 'HCHO', 'CO', 'ALD', 'MEO2',
  'C2O3', 'CO2', 'PAN', 'CH3O', 'HNO3', 'O1D', 'SO2', 'SO4', 'NO3', 'N2O5',
];

const START: Readonly<Record<string, number>> = {
  NO: 0.2,
  O3: 0.04,
  HCHO: 0.1,
  CO: 0.3,
  ALD: 0.01,
  SO2: 0.007,
};

const REACTIONS: readonly (readonly [rate: number, reactants: string, products: string])[] = [
  [0.35, 'NO2', 'NO + O3P'],
  [26.6, 'NO + O3', 'NO2'],
  [12300, 'NO + HO2', 'NO2 + OH'],
  [0.00086, 'HCHO', 'HO2 + HO2 + CO'],
  [0.00082, 'HCHO', 'CO'],
  [15000, 'OH + HCHO', 'HO2 + CO'],
  [0.00013, 'ALD', 'HO2 + CO + MEO2'],
  [24000, 'OH + ALD', 'C2O3'],
  [16500, 'NO + C2O3', 'NO2 + MEO2 + CO2'],
  [9000, 'NO2 + C2O3', 'PAN'],
  [0.022, 'PAN', 'NO2 + C2O3'],
  [12000, 'NO + MEO2', 'NO2 + CH3O'],
  [1.88, 'CH3O', 'HO2 + HCHO'],
  [16300, 'NO2 + OH', 'HNO3'],
  [4.8e6, 'O3P', 'O3'],
  [0.00035, 'O3', 'O1D'],
  [0.0175, 'O3', 'O3P'],
  [1e8, 'O1D', 'OH + OH'],
  [4.44e11, 'O1D', 'O3P'],
  [1240, 'OH + SO2', 'HO2 + SO4'],
  [2.1, 'NO3', 'NO'],
  [5.78, 'NO3', 'NO2 + O3P'],
  [0.0474, 'NO2 + O3', 'NO3'],
  [1780, 'NO2 + NO3', 'N2O5'],
  [3.12, 'N2O5', 'NO2 + NO3'],
];

function indices(side: string): number[] {
  return side.split(' + ').map((name) => SPECIES.indexOf(name));
}

/** For each reaction, the counts of its reactants and products, and then their indices. */
const TABLE: Int32Array = Int32Array.from(
  REACTIONS.flatMap(([, left, right]) => {
    const [reactants, products] = [indices(left), indices(right)];
    return [reactants.length, products.length, ...reactants, ...products];
  }),
);
const RATES: Float64Array = Float64Array.from(REACTIONS, ([rate]) => rate);

/** Verwer's (1994) air pollution model: 25 reactions of 20 species, by the law of mass action. */
export function pollution(): Problem {
  return {
    y0: SPECIES.map((name) => START[name] ?? 0),
    tspan: [0, 60],
    names: SPECIES,
    rhs: (_t, y, ydot) => {
      for (let i = 0; i < ydot.length; i++) ydot[i] = 0;
      for (let r = 0, k = 0; r < RATES.length; r++) {
        const binary = TABLE[k++] === 2;
        const products = TABLE[k++];
        const first = TABLE[k++];
        let flux = RATES[r] * y[first];
        if (binary) {
          const second = TABLE[k++];
          flux *= y[second];
          ydot[second] -= flux;
        }
        ydot[first] -= flux;
        for (const end = k + products; k < end; k++) ydot[TABLE[k]] += flux;
      }
    },
    jacobian: (_t, y, J) => {
      for (let r = 0, from = 2; r < RATES.length; r++) {
        const middle = from + TABLE[from - 2];
        const end = middle + TABLE[from - 1];
        for (let j = from; j < middle; j++) {
          let slope = RATES[r];
          for (let k = from; k < middle; k++) if (k !== j) slope *= y[TABLE[k]];
          for (let k = from; k < end; k++) J.add(TABLE[k], TABLE[j], k < middle ? -slope : slope);
        }
        from = end + 2;
      }
    },
  };
}
