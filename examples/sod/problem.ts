/**
 * Sod's shock tube (1978), on a staggered grid with hyperdiffusion, after Wargnier et al. (2025).
 * The state is the densities, then the momenta, then the internal energies per volume. Momentum i
 * lies on the left face of cell i.
 */
import type { Problem } from 'gnomon-ode/core';
import { differentiate, interpolate, MAX_QUENCH, quench } from './stencils.js';

export const HEAT_RATIO: number = 1.4;
/** The largest wavenumber of the derivative, times the cell width. */
const WAVENUMBER: number = 149 / 60;

type Field = Float64Array;

class ShockTube {
  private readonly density: Field;
  private readonly momentum: Field;
  private readonly energy: Field;
  private readonly faceDensity: Field;
  private readonly velocity: Field;
  private readonly centreVelocity: Field;
  private readonly expansion: Field;
  private readonly viscosity: Field;
  private readonly flux: Field;
  private readonly rate: Field;

  constructor(private readonly cells: number) {
    const field = (): Field => new Float64Array(cells);
    [this.density, this.momentum, this.energy] = [field(), field(), field()];
    [this.faceDensity, this.velocity, this.centreVelocity] = [field(), field(), field()];
    [this.expansion, this.viscosity, this.flux, this.rate] = [field(), field(), field(), field()];
  }

  advection(y: Field, out: Field): void {
    const { cells, momentum, energy, velocity, centreVelocity, expansion, flux, rate } = this;
    this.load(y);
    differentiate(momentum, 1, rate);
    for (let i = 0; i < cells; i++) out[i] = -rate[i];

    interpolate(momentum, 1, flux);
    for (let i = 0; i < cells; i++) {
      flux[i] = flux[i] * centreVelocity[i] + (HEAT_RATIO - 1) * energy[i];
    }
    differentiate(flux, 0, rate);
    for (let i = 0; i < cells; i++) out[cells + i] = -rate[i];

    interpolate(energy, 0, flux);
    for (let i = 0; i < cells; i++) flux[i] *= velocity[i];
    differentiate(flux, 1, rate);
    for (let i = 0; i < cells; i++) {
      out[2 * cells + i] = -rate[i] - (HEAT_RATIO - 1) * energy[i] * expansion[i];
    }
  }

  diffusion(y: Field, out: Field): void {
    const { cells, density, faceDensity, energy, expansion, viscosity, flux, rate } = this;
    this.load(y);
    quench(expansion, flux);
    for (let i = 0; i < cells; i++) flux[i] *= density[i] * viscosity[i] * expansion[i];
    differentiate(flux, 0, rate);
    for (let i = 0; i < cells; i++) {
      out[i] = 0;
      out[cells + i] = rate[i];
      out[2 * cells + i] = flux[i] * expansion[i];
    }

    for (let i = 0; i < cells; i++) flux[i] = energy[i] / density[i];
    differentiate(flux, 0, rate);
    quench(rate, flux);
    for (let i = 0; i < cells; i++) {
      const faceViscosity = (viscosity[Math.max(i - 1, 0)] + viscosity[i]) / 2;
      flux[i] *= faceDensity[i] * faceViscosity * rate[i];
    }
    differentiate(flux, 1, rate);
    for (let i = 0; i < cells; i++) out[2 * cells + i] += rate[i];
  }

  advectionRadius(y: Field): number {
    this.load(y);
    let fastest = 0;
    for (let i = 0; i < this.cells; i++) fastest = Math.max(fastest, this.signalSpeed(i));
    return WAVENUMBER * this.cells * fastest;
  }

  /** Twice the bound for frozen coefficients, as the quench itself answers a disturbance. */
  diffusionRadius(y: Field): number {
    this.load(y);
    const largest = this.viscosity.reduce((a, b) => Math.max(a, b));
    return 2 * MAX_QUENCH * (WAVENUMBER * this.cells) ** 2 * largest;
  }

  private load(y: Field): void {
    const { cells, density, momentum, energy, faceDensity, velocity, expansion } = this;
    for (let i = 0; i < cells; i++) {
      density[i] = y[i];
      momentum[i] = y[cells + i];
      energy[i] = y[2 * cells + i];
    }
    interpolate(density, 0, faceDensity);
    for (let i = 0; i < cells; i++) velocity[i] = momentum[i] / faceDensity[i];
    interpolate(velocity, 1, this.centreVelocity);
    differentiate(velocity, 1, expansion);
    for (let i = 0; i < cells; i++) {
      const compression = Math.max(-expansion[i], 0) / cells;
      this.viscosity[i] = (0.2 * this.signalSpeed(i) + 0.3 * compression) / cells;
    }
  }

  private signalSpeed(i: number): number {
    const sound = Math.sqrt((HEAT_RATIO * (HEAT_RATIO - 1) * this.energy[i]) / this.density[i]);
    return sound + Math.abs(this.centreVelocity[i]);
  }
}

/** The tube up to t = 0.2, from a jump that is smoothed over `smoothing`. */
export function sod(cells: number = 256, smoothing: number = 0.01): Problem & { y0: Float64Array } {
  const tube = new ShockTube(cells);
  const y0 = new Float64Array(3 * cells);
  for (let i = 0; i < cells; i++) {
    const left = (1 - Math.tanh(((i + 0.5) / cells - 0.5) / smoothing)) / 2;
    y0[i] = 0.125 + 0.875 * left;
    y0[2 * cells + i] = (0.1 + 0.9 * left) / (HEAT_RATIO - 1);
  }
  return {
    y0,
    tspan: [0, 0.2],
    advection: (_t, y, out) => tube.advection(y, out),
    diffusion: (_t, y, out) => tube.diffusion(y, out),
    spectralRadius: {
      advection: (_t, y) => tube.advectionRadius(y),
      diffusion: (_t, y) => tube.diffusionRadius(y),
    },
  };
}

export interface GasState {
  readonly density: number;
  readonly velocity: number;
  readonly pressure: number;
}

/** The gas at the centre of each cell. */
export function gasProfile(y: Field): GasState[] {
  const cells = y.length / 3;
  const momentum = new Float64Array(cells);
  interpolate(y.subarray(cells, 2 * cells), 1, momentum);
  return Array.from(momentum, (flow, i) => ({
    density: y[i],
    velocity: flow / y[i],
    pressure: (HEAT_RATIO - 1) * y[2 * cells + i],
  }));
}
