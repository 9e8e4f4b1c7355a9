/** The fluids of the model, in SI units, and the layout of the 24 unknowns of a cell. */

export const CHARGE: number = 1.602176634e-19;
export const BOLTZMANN: number = 1.380649e-23;
export const MU0: number = 4e-7 * Math.PI;
const EPSILON0: number = 8.8541878128e-12;

/** The fluids. Each atom is followed by its ion, which weighs the same. */
export const H: number = 0;
export const H_ION: number = 1;
export const HE: number = 2;
export const HE_ION: number = 3;
export const ELECTRON: number = 4;
export const SPECIES: number = 4;
const FLUIDS: number = 5;
const HYDROGEN_MASS: number = 1.6735e-27;
export const MASS: Float64Array = Float64Array.of(
  ...[1, 1, 3.971, 3.971].map((weight) => weight * HYDROGEN_MASS),
  9.1093837e-31,
);

/** Species a has its density at 5a, its momentum at 5a + 1 to 5a + 3, and its energy at 5a + 4. */
export const PER_SPECIES: number = 5;
export const ENERGY: number = 4;
export const ELECTRON_ENERGY: number = 20;
export const FIELD: number = 21;
export const CELL_SIZE: number = 24;

/** The plasma outside the current sheet, at the start. */
export const TEMPERATURE: number = 16_000;
export const FIELD_STRENGTH: number = 2e-4;
export const NUMBER_DENSITY: number = 4.8e15;
export const FRACTIONS: readonly number[] = [0.346, 0.576, 0.078, 3.15e-8];
export const SPEED: number = 1e5;

/** That of He⁺ in the outer field, in rad/s: the fastest oscillation of the model. */
export const GYROFREQUENCY: number = (CHARGE * FIELD_STRENGTH) / MASS[HE_ION];

/** Traces get this fraction as their scale: resolving He⁺ to its own would cut the step 40-fold. */
export const LEAST_FRACTION: number = 1e-4;

function scales(): Float64Array {
  const thermal = 1.5 * NUMBER_DENSITY * BOLTZMANN * TEMPERATURE;
  const species = FRACTIONS.flatMap((fraction, a) => {
    const share = Math.max(fraction, LEAST_FRACTION);
    const density = share * NUMBER_DENSITY * MASS[a];
    return [density, density * SPEED, density * SPEED, density * SPEED, share * thermal];
  });
  const electrons = (FRACTIONS[H_ION] + FRACTIONS[HE_ION]) * thermal;
  return Float64Array.of(...species, electrons, FIELD_STRENGTH, FIELD_STRENGTH, FIELD_STRENGTH);
}

/** The state holds each unknown divided by its scale, so that one tolerance suits them all. */
export const SCALE: Float64Array = scales();
export const PER_SCALE: Float64Array = SCALE.map((scale) => 1 / scale);
const PER_MASS: Float64Array = MASS.map((mass) => 1 / mass);

const COULOMB_LOGARITHM: number = 13;

function isCharged(a: number): boolean {
  return a !== H && a !== HE;
}

/** In m², for a < b. These are orders of magnitude only. */
function crossSection(a: number, b: number): number {
  if (a === H && b === H_ION) return 1e-18;
  if (a === HE && b === HE_ION) return 5e-19;
  return a === HE && b === ELECTRON ? 6e-20 : 2e-19;
}

/** The factor of n_a n_b / v³ for two charges, and of n_a n_b v otherwise. */
const FRICTION: Float64Array = Float64Array.from({ length: FLUIDS ** 2 }, (_, pair) => {
  const [a, b] = [Math.floor(pair / FLUIDS), pair % FLUIDS];
  const reduced = (MASS[a] * MASS[b]) / (MASS[a] + MASS[b]);
  if (!isCharged(a) || !isCharged(b)) {
    return (4 / 3) * reduced * crossSection(a, b) * Math.sqrt(8 / Math.PI);
  }
  return (CHARGE ** 4 * COULOMB_LOGARITHM) / (3 * (2 * Math.PI) ** 1.5 * EPSILON0 ** 2 * reduced);
});

/** The fluids of one cell. Vectors of fluid a are at 3a. */
export class Cell {
  readonly number: Float64Array = new Float64Array(FLUIDS);
  /** kT, in joules. */
  readonly heat: Float64Array = new Float64Array(FLUIDS);
  /** The electrons' entry is the mean velocity of the ions, until `drift` adds the current. */
  readonly velocity: Float64Array = new Float64Array(3 * FLUIDS);
  readonly field: Float64Array = new Float64Array(3);

  load(y: Float64Array, at: number): void {
    const { number, heat, velocity, field } = this;
    for (let a = 0; a < SPECIES; a++) {
      const k = PER_SPECIES * a;
      const inverse = 1 / y[at + k];
      number[a] = y[at + k] * SCALE[k] * PER_MASS[a];
      heat[a] = y[at + k + ENERGY] * inverse * (BOLTZMANN * TEMPERATURE);
      velocity[3 * a] = y[at + k + 1] * inverse * SPEED;
      velocity[3 * a + 1] = y[at + k + 2] * inverse * SPEED;
      velocity[3 * a + 2] = y[at + k + 3] * inverse * SPEED;
    }
    number[ELECTRON] = number[H_ION] + number[HE_ION];
    const inverse = 1 / number[ELECTRON];
    heat[ELECTRON] = (2 / 3) * y[at + ELECTRON_ENERGY] * SCALE[ELECTRON_ENERGY] * inverse;
    for (let i = 0; i < 3; i++) {
      const flux =
        number[H_ION] * velocity[3 * H_ION + i] + number[HE_ION] * velocity[3 * HE_ION + i];
      velocity[3 * ELECTRON + i] = flux * inverse;
      field[i] = y[at + FIELD + i] * FIELD_STRENGTH;
    }
  }

  /** Gives the electrons the velocity with which they carry the current at `current[at]`. */
  drift(current: Float64Array, at: number): void {
    const perCharge = 1 / (CHARGE * this.number[ELECTRON]);
    for (let i = 0; i < 3; i++) this.velocity[3 * ELECTRON + i] -= current[at + i] * perCharge;
  }

  /** The force per volume between fluids a < b, over their relative velocity. */
  friction(a: number, b: number): number {
    const { number, heat } = this;
    const square = heat[a] * PER_MASS[a] + heat[b] * PER_MASS[b];
    const factor = FRICTION[FLUIDS * a + b] * number[a] * number[b];
    const speed = Math.sqrt(square);
    return isCharged(a) && isCharged(b) ? factor / (square * speed) : factor * speed;
  }

  speed(a: number): number {
    const { velocity } = this;
    return Math.sqrt(velocity[3 * a] ** 2 + velocity[3 * a + 1] ** 2 + velocity[3 * a + 2] ** 2);
  }

  /** The fast magnetosonic speed, with the inertia of the ions alone. */
  fastSpeed(): number {
    const { number, heat, field } = this;
    let pressure = 0;
    for (let a = 0; a < FLUIDS; a++) pressure += number[a] * heat[a];
    const tension = (field[0] * field[0] + field[1] * field[1] + field[2] * field[2]) / MU0;
    const inertia = number[H_ION] * MASS[H_ION] + number[HE_ION] * MASS[HE_ION];
    return Math.sqrt(((5 / 3) * pressure + tension) / inertia);
  }
}
