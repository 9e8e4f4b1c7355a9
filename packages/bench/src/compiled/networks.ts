import * as fits from '../../../../examples/reacting-flow/fits.js';
import * as network from '../../../../examples/reacting-flow/network.js';
import * as layout from '../../../../examples/reacting-flow/state.js';
import type { Model } from './model.js';
import { massAction } from './small-models.js';

/** The chemistry of the reacting flow, straight from its table of reactions and its fitted rates. */
export function chemistryModel(cells: number): Model {
  const { CELL_SIZE, ELECTRON, H, H2, HEAT, KELVIN_PER_HEAT, particles } = layout;
  const { coefficientsAt, COOLANTS, COOLING, DENSE_LINES, REACTIONS, THIN_LINES } = network;
  const reaction = (_t: number, y: Float64Array, out: Float64Array): void => {
    for (let at = 0; at < y.length; at += CELL_SIZE) {
      const T = (KELVIN_PER_HEAT * y[at + HEAT]) / particles(y, at);
      const k = coefficientsAt(Math.min(Math.max(T, 10), 1e8));
      REACTIONS.forEach(([reactants, products], r) => {
        let flux = k[r];
        for (const s of reactants) flux *= y[at + s];
        for (const s of reactants) out[at + s] -= flux;
        for (const s of products) out[at + s] += flux;
      });
      COOLANTS.forEach((s, i) => (out[at + HEAT] -= k[COOLING + i] * y[at + s] * y[at + ELECTRON]));
      const thin = k[THIN_LINES] * y[at + H];
      out[at + HEAT] -= (y[at + H2] * thin * k[DENSE_LINES]) / (thin + k[DENSE_LINES]);
    }
  };
  const gas = [1e-3, 1e-7, 1, 1e-2, 1e-7, 0.08, 1e-4, 1e-6, 1e-2];
  const y0 = Array.from({ length: cells }, (_, cell) => [
    ...gas,
    (50 * 1e3 ** (cell / cells)) / KELVIN_PER_HEAT,
  ]).flat();
  return {
    problem: { y0, tspan: [0, 1], cellSize: CELL_SIZE, reaction },
    scope: { ...layout, ...network, ...fits, ...fits.FITS_SCOPE },
  };
}

/** Reactions among a fifth as many species, as a table and as generated text with a line for each. */
export function randomNetwork(count: number): Record<'table' | 'text', Model> {
  const species = count / 5;
  let state = 1;
  const random = (): number => (state = (state * 48271) % 2147483647) / 2147483647;
  const some = (): number[] =>
    Array.from({ length: random() < 0.3 ? 1 : 2 }, () => Math.floor(species * random() ** 2));
  const reactions = Array.from({ length: count }, () => [0.1 + random(), some(), some()] as const);
  const lines = reactions.map(([rate, reactants, products], r) => {
    const changes = [
      ...reactants.map((s) => `out[${s}] -= r${r};`),
      ...products.map((s) => `out[${s}] += r${r};`),
    ];
    return `const r${r} = ${[rate, ...reactants.map((s) => `y[${s}]`)].join(' * ')}; ${changes.join(' ')}`;
  });
  const start = { y0: Array.from({ length: species }, random), tspan: [0, 1] };
  const { rhs, scope } = massAction(reactions);
  return {
    table: { problem: { ...start, rhs }, scope: scope as object },
    text: { problem: { ...start, rhs: new Function('t', 'y', 'out', lines.join('\n')) as never } },
  };
}
