/** Electron friction, Spitzer conduction along the field, and hyperdiffusion. */
import { CURRENT, EXPANSION, GRADIENTS, type Gradients, SLOPE } from './gradients.js';
import { type Axis, type Grid, writeCurlFluxes } from './grid.js';
import { Hyperdiffusion, MAX_QUENCH } from './hyperdiffusion.js';
import * as plasma from './plasma.js';

const { BOLTZMANN, CELL_SIZE, CHARGE, ELECTRON, ELECTRON_ENERGY, FIELD, FIELD_STRENGTH } = plasma;
const { H_ION, HE_ION, MASS, MU0, PER_SCALE, PER_SPECIES, SPECIES } = plasma;

/** The conductivity is this times T^(5/2), in W/(m K). */
const SPITZER: number = 1e-11;
/** The direction of the field fades out below this strength. */
const WEAK_FIELD: number = 0.01 * FIELD_STRENGTH;

/** A cell's record of conduction: kT, and the yy, zz and yz entries of the conductivity over k. */
const [HEAT, YY, ZZ, YZ, CONDUCTION]: readonly number[] = [0, 1, 2, 3, 4];

export class Diffusion {
  private readonly cell: plasma.Cell = new plasma.Cell();
  private readonly hyperdiffusion: Hyperdiffusion;
  private readonly viscosityY: Float64Array;
  private readonly viscosityZ: Float64Array;
  private readonly resistivity: Float64Array;
  private readonly conduction: Float64Array;
  /** The electric field that friction with the other fluids leaves. */
  private readonly ohmic: Float64Array;
  private readonly alongY: Float64Array;
  private readonly alongZ: Float64Array;

  /** @param uniformResistivity In m²/s. If given, it replaces that of the hyperdiffusion. */
  constructor(
    private readonly grid: Grid,
    private readonly gradients: Gradients,
    private readonly uniformResistivity: number | undefined,
  ) {
    this.hyperdiffusion = new Hyperdiffusion(grid);
    [this.viscosityY, this.viscosityZ, this.resistivity] = [1, 1, 1].map((n) => grid.array(n));
    [this.ohmic, this.alongY, this.alongZ] = [3, 3, 3].map((n) => grid.array(n));
    this.conduction = grid.array(CONDUCTION);
  }

  evaluate(y: Float64Array, out: Float64Array): void {
    const { grid, cell, hyperdiffusion, resistivity } = this;
    const gradients = this.gradients.of(y, 'heat');
    out.fill(0);
    for (let c = 0; c < grid.cells; c++) {
      cell.load(y, CELL_SIZE * c);
      cell.drift(gradients, GRADIENTS * c + CURRENT);
      this.writeViscosity(gradients, c);
      this.writeConductivity(c);
      this.rubElectrons(c, out);
    }
    this.conduct(grid.y, YY, gradients, SLOPE + 1, out);
    this.conduct(grid.z, ZZ, gradients, SLOPE, out);
    resistivity.fill(0);
    hyperdiffusion.load(y);
    hyperdiffusion.add(grid.y, this.viscosityY, gradients, resistivity, out);
    hyperdiffusion.add(grid.z, this.viscosityZ, gradients, resistivity, out);
    this.induce(gradients, out);
  }

  radius(y: Float64Array): number {
    const { grid, cell } = this;
    const gradients = this.gradients.of(y, 'heat');
    const laplacian = 4 / grid.y.spacing ** 2 + 4 / grid.z.spacing ** 2;
    let largest = 0;
    for (let c = grid.first; c < grid.end; c++) {
      cell.load(y, CELL_SIZE * c);
      this.writeViscosity(gradients, c);
      const viscous = MAX_QUENCH * Math.max(this.viscosityY[c], this.viscosityZ[c]);
      const thermal = this.conductivity() / (1.5 * cell.number[ELECTRON]);
      const drag = (2 * cell.friction(H_ION, ELECTRON)) / (cell.number[H_ION] * MASS[H_ION]);
      largest = Math.max(largest, laplacian * (viscous + thermal) + drag);
    }
    return largest;
  }

  private writeViscosity(gradients: Float64Array, c: number): void {
    const { cell, grid } = this;
    let acrossY = 0;
    let acrossZ = 0;
    for (let a = 0; a < SPECIES; a++) {
      const flow = 0.2 * cell.speed(a);
      const shock = 0.3 * Math.max(-gradients[GRADIENTS * c + EXPANSION + a], 0);
      acrossY = Math.max(acrossY, flow + grid.y.spacing * shock);
      acrossZ = Math.max(acrossZ, flow + grid.z.spacing * shock);
    }
    const wave = 0.2 * cell.fastSpeed();
    this.viscosityY[c] = grid.y.spacing * (wave + acrossY);
    this.viscosityZ[c] = grid.z.spacing * (wave + acrossZ);
  }

  /** Over Boltzmann's constant, as it multiplies the gradient of kT. */
  private conductivity(): number {
    const temperature = this.cell.heat[ELECTRON] / BOLTZMANN;
    return (SPITZER / BOLTZMANN) * temperature * temperature * Math.sqrt(temperature);
  }

  private writeConductivity(c: number): void {
    const { conduction } = this;
    const { field: b, heat } = this.cell;
    const square = b[0] * b[0] + b[1] * b[1] + b[2] * b[2] + WEAK_FIELD * WEAK_FIELD;
    const scale = this.conductivity() / square;
    conduction[CONDUCTION * c + HEAT] = heat[ELECTRON];
    conduction[CONDUCTION * c + YY] = scale * b[1] * b[1];
    conduction[CONDUCTION * c + ZZ] = scale * b[2] * b[2];
    conduction[CONDUCTION * c + YZ] = scale * b[1] * b[2];
  }

  /** Electrons have no inertia: they hand the friction on them to the ions, by the electric field. */
  private rubElectrons(c: number, out: Float64Array): void {
    const { cell, ohmic } = this;
    const { velocity: u, number } = cell;
    const at = CELL_SIZE * c;
    const perElectron = 1 / number[ELECTRON];
    let heating = 0;
    ohmic[3 * c] = ohmic[3 * c + 1] = ohmic[3 * c + 2] = 0;
    for (let a = 0; a < SPECIES; a++) {
      const friction = cell.friction(a, ELECTRON);
      const k = PER_SPECIES * a + 1;
      for (let i = 0; i < 3; i++) {
        const slip = u[3 * a + i] - u[3 * ELECTRON + i];
        const force = friction * slip;
        out[at + k + i] = -force * PER_SCALE[k];
        ohmic[3 * c + i] += force * perElectron * (1 / CHARGE);
        heating += force * slip;
      }
    }
    for (let ion = H_ION; ion <= HE_ION; ion += 2) {
      const k = PER_SPECIES * ion + 1;
      const charge = CHARGE * number[ion] * PER_SCALE[k];
      for (let i = 0; i < 3; i++) out[at + k + i] += charge * ohmic[3 * c + i];
    }
    out[at + ELECTRON_ENERGY] = heating * PER_SCALE[ELECTRON_ENERGY];
  }

  /** The heat flux along one axis. `across` is the place of the slope of kT along the other. */
  private conduct(
    axis: Axis,
    along: number,
    g: Float64Array,
    across: number,
    out: Float64Array,
  ): void {
    const { conduction } = this;
    const perLength = 1 / axis.spacing;
    const scale = 0.5 * perLength * PER_SCALE[ELECTRON_ENERGY];
    for (let c = 0; c < this.grid.cells; c++) {
      const next = axis.neighbour(c, 1);
      if (next === c) continue;
      const here = CONDUCTION * c;
      const after = CONDUCTION * next;
      const slope = (conduction[after + HEAT] - conduction[here + HEAT]) * perLength;
      const direct = (conduction[here + along] + conduction[after + along]) * slope;
      const crossHere = conduction[here + YZ] * g[GRADIENTS * c + across];
      const crossAfter = conduction[after + YZ] * g[GRADIENTS * next + across];
      const flux = scale * (direct + crossHere + crossAfter);
      out[CELL_SIZE * c + ELECTRON_ENERGY] += flux;
      out[CELL_SIZE * next + ELECTRON_ENERGY] -= flux;
    }
  }

  /** B' = −∇×E, and the heat that the artificial share of E releases. */
  private induce(gradients: Float64Array, out: Float64Array): void {
    const { grid, ohmic: e, alongY, alongZ } = this;
    for (let c = 0; c < grid.cells; c++) {
      const resistance = MU0 * (this.uniformResistivity ?? this.resistivity[c]);
      let heating = 0;
      for (let i = 0; i < 3; i++) {
        const current = gradients[GRADIENTS * c + CURRENT + i];
        e[3 * c + i] += resistance * current;
        heating += resistance * current * current;
      }
      out[CELL_SIZE * c + ELECTRON_ENERGY] += heating * PER_SCALE[ELECTRON_ENERGY];
      writeCurlFluxes(alongY, alongZ, 3 * c, e[3 * c], e[3 * c + 1], e[3 * c + 2]);
    }
    const curl = e;
    grid.divergence(alongY, alongZ, 3, curl);
    for (let c = 0; c < grid.cells; c++) {
      for (let i = 0; i < 3; i++)
        out[CELL_SIZE * c + FIELD + i] = -curl[3 * c + i] * PER_SCALE[FIELD];
    }
  }
}
