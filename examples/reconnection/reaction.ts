/** What happens inside a cell: gyration, friction, heat exchange, ionisation and recombination. */
import * as plasma from './plasma.js';

const { CELL_SIZE, CHARGE, ELECTRON, ELECTRON_ENERGY, ENERGY, H, H_ION, HE, HE_ION } = plasma;
const { MASS, PER_SCALE, PER_SPECIES, SPECIES } = plasma;

/** The rate A U^κ exp(−U) / (X + U) in m³/s, where U is χ over the electrons' kT in eV. */
interface Ionisation {
  readonly atom: number;
  readonly chi: number;
  readonly a: number;
  readonly x: number;
  readonly kappa: number;
}

/** Voronov (1997). */
const HYDROGEN: Ionisation = { atom: H, chi: 13.6, a: 2.91e-14, x: 0.232, kappa: 0.39 };
const HELIUM: Ionisation = { atom: HE, chi: 24.6, a: 1.75e-14, x: 0.18, kappa: 0.35 };
/** Radiative recombination of hydrogen at 1 eV, in m³/s. It serves for helium too. */
const RECOMBINATION: number = 2.6e-19;

export class Reaction {
  private readonly cell: plasma.Cell = new plasma.Cell();
  /** The rates of the present cell, in SI units. */
  private readonly rate: Float64Array = new Float64Array(CELL_SIZE);

  constructor(private readonly cells: number) {}

  evaluate(y: Float64Array, out: Float64Array): void {
    const { cell, rate } = this;
    const end = CELL_SIZE * this.cells;
    for (let at = 0; at < end; at += CELL_SIZE) {
      cell.load(y, at);
      this.gyrate();
      this.collide();
      this.ionise(HYDROGEN);
      this.ionise(HELIUM);
      for (let k = 0; k < CELL_SIZE; k++) {
        out[at + k] = rate[k] * PER_SCALE[k];
        rate[k] = 0;
      }
    }
    out.fill(0, end);
  }

  /** q n_a (u_a − ū)×B: what is left of the magnetic force on an ion beside its share of J×B. */
  private gyrate(): void {
    const { rate } = this;
    const { number, velocity: u, field: b } = this.cell;
    const charge = (CHARGE * number[H_ION] * number[HE_ION]) / number[ELECTRON];
    const ux = charge * (u[3 * HE_ION] - u[3 * H_ION]);
    const uy = charge * (u[3 * HE_ION + 1] - u[3 * H_ION + 1]);
    const uz = charge * (u[3 * HE_ION + 2] - u[3 * H_ION + 2]);
    const helium = PER_SPECIES * HE_ION;
    const proton = PER_SPECIES * H_ION;
    rate[helium + 1] = uy * b[2] - uz * b[1];
    rate[helium + 2] = uz * b[0] - ux * b[2];
    rate[helium + 3] = ux * b[1] - uy * b[0];
    for (let i = 1; i <= 3; i++) rate[proton + i] = -rate[helium + i];
  }

  private collide(): void {
    const { cell, rate } = this;
    const { velocity: u, heat } = cell;
    for (let a = 0; a < SPECIES; a++) {
      const ka = PER_SPECIES * a;
      for (let b = a + 1; b < SPECIES; b++) {
        const kb = PER_SPECIES * b;
        const friction = cell.friction(a, b);
        const ux = u[3 * b] - u[3 * a];
        const uy = u[3 * b + 1] - u[3 * a + 1];
        const uz = u[3 * b + 2] - u[3 * a + 2];
        rate[ka + 1] += friction * ux;
        rate[ka + 2] += friction * uy;
        rate[ka + 3] += friction * uz;
        rate[kb + 1] -= friction * ux;
        rate[kb + 2] -= friction * uy;
        rate[kb + 3] -= friction * uz;
        const share = friction / (MASS[a] + MASS[b]);
        const slip = ux * ux + uy * uy + uz * uz;
        const exchange = 3 * (heat[b] - heat[a]);
        rate[ka + ENERGY] += share * (MASS[b] * slip + exchange);
        rate[kb + ENERGY] += share * (MASS[a] * slip - exchange);
      }
      const conductance = (3 * cell.friction(a, ELECTRON)) / (MASS[a] + MASS[ELECTRON]);
      const fromElectrons = conductance * (heat[ELECTRON] - heat[a]);
      rate[ka + ENERGY] += fromElectrons;
      rate[ELECTRON_ENERGY] -= fromElectrons;
    }
  }

  private ionise({ atom, chi, a, x, kappa }: Ionisation): void {
    const { rate } = this;
    const { number, heat, velocity: u } = this.cell;
    const ion = atom + 1;
    const perVolt = CHARGE / heat[ELECTRON];
    const barrier = chi * perVolt;
    const fit = (a * Math.exp(kappa * Math.log(barrier) - barrier)) / (x + barrier);
    const ionised = number[ELECTRON] * number[atom] * fit;
    const recombined = number[ELECTRON] * number[ion] * RECOMBINATION * Math.sqrt(perVolt);

    const mass = MASS[atom];
    const from = PER_SPECIES * atom;
    const to = PER_SPECIES * ion;
    rate[to] = mass * (ionised - recombined);
    rate[from] = -rate[to];
    let slip = 0;
    for (let i = 0; i < 3; i++) {
      const carried = mass * (ionised * u[3 * atom + i] - recombined * u[3 * ion + i]);
      const difference = u[3 * atom + i] - u[3 * ion + i];
      rate[to + 1 + i] += carried;
      rate[from + 1 + i] -= carried;
      slip += 0.5 * mass * difference * difference;
    }
    const thermal = 1.5 * (ionised * heat[atom] - recombined * heat[ion]);
    rate[to + ENERGY] += ionised * slip + thermal;
    rate[from + ENERGY] += recombined * slip - thermal;
    rate[ELECTRON_ENERGY] -= CHARGE * chi * ionised + 1.5 * heat[ELECTRON] * recombined;
  }
}
