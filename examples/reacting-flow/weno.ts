import * as grid from './box.js';
import * as layout from './state.js';

// V8 folds a module's own constants into hot loops, but loads imported ones every time.
const { FIELDS, GHOSTS }: typeof grid = grid;
const { CHEMISTRY, DENSITY, ENERGY, MOMENTUM }: typeof layout = layout;

const GAMMA: number = 5 / 3;
const EPSILON: number = 1e-6;

/** The square of a stencil's smoothness indicator. */
const roughness = (curvature: number, slope: number): number => {
  const s = EPSILON + (13 / 12) * curvature * curvature + 0.25 * slope * slope;
  return s * s;
};

/**
 * The Euler fluxes along one line of cells, by finite-difference WENO5 with local Lax-Friedrichs
 * splitting (Jiang and Shu, 1996).
 */
export class WenoLine {
  /** The input: the fields of each cell, ghosts included. */
  readonly cells: Float64Array;
  /** The output: the flux of each field through each face. */
  readonly faceFluxes: Float64Array;
  /** The flux of the five fluid fields at each cell's centre. */
  private readonly fluxes: Float64Array;
  private readonly velocities: Float64Array;
  private readonly signalSpeeds: Float64Array;

  constructor(private readonly width: number) {
    const padded = width + 2 * GHOSTS;
    this.cells = new Float64Array(padded * FIELDS);
    this.faceFluxes = new Float64Array((width + 1) * FIELDS);
    this.fluxes = new Float64Array(padded * FIELDS);
    this.velocities = new Float64Array(padded);
    this.signalSpeeds = new Float64Array(padded);
  }

  computeFluxes(axis: number): void {
    this.centreFluxes(axis);
    for (let face = 0; face <= this.width; face++) this.reconstruct(face);
  }

  private centreFluxes(axis: number): void {
    const { cells, fluxes, velocities, signalSpeeds } = this;
    for (let i = 0, at = 0; i < velocities.length; i++, at += FIELDS) {
      const volume = 1 / cells[at + DENSITY];
      const mx = cells[at + MOMENTUM];
      const my = cells[at + MOMENTUM + 1];
      const mz = cells[at + MOMENTUM + 2];
      const u = cells[at + MOMENTUM + axis] * volume;
      const p = (GAMMA - 1) * (cells[at + ENERGY] - 0.5 * (mx * mx + my * my + mz * mz) * volume);
      for (let k = 0; k < CHEMISTRY; k++) fluxes[at + k] = u * cells[at + k];
      fluxes[at + MOMENTUM + axis] += p;
      fluxes[at + ENERGY] += p * u;
      velocities[i] = u;
      // NaN fails the step on every rank at the next norm; a throw would leave the others waiting.
      signalSpeeds[i] = volume > 0 && p > 0 ? Math.abs(u) + Math.sqrt(GAMMA * p * volume) : NaN;
    }
  }

  /** The stencil of a face is the six padded cells from `face` on. */
  private reconstruct(face: number): void {
    const { cells, fluxes, faceFluxes, velocities, signalSpeeds } = this;
    let alpha = signalSpeeds[face];
    for (let j = 1; j < 2 * GHOSTS; j++) alpha = Math.max(alpha, signalSpeeds[face + j]);
    const first = face * FIELDS;
    for (let k = 0; k < FIELDS; k++) faceFluxes[first + k] = 0;

    // The wave to the right reads five cells from the left, and the other from the right.
    for (let sign = 1; sign >= -1; sign -= 2) {
      const a = sign * alpha;
      const origin = sign > 0 ? face : face + 2 * GHOSTS - 1;
      const stride = sign * FIELDS;
      for (let k = 0; k < CHEMISTRY; k++) {
        let at = origin * FIELDS + k;
        const v0 = 0.5 * (fluxes[at] + a * cells[at]);
        const v1 = 0.5 * (fluxes[(at += stride)] + a * cells[at]);
        const v2 = 0.5 * (fluxes[(at += stride)] + a * cells[at]);
        const v3 = 0.5 * (fluxes[(at += stride)] + a * cells[at]);
        const v4 = 0.5 * (fluxes[(at += stride)] + a * cells[at]);
        const s0 = roughness(v0 - 2 * v1 + v2, v0 - 4 * v1 + 3 * v2);
        const s1 = roughness(v1 - 2 * v2 + v3, v1 - v3);
        const s2 = roughness(v2 - 2 * v3 + v4, 3 * v2 - 4 * v3 + v4);
        // The weights d/s, over a common denominator, need one division in place of four.
        const w0 = 0.1 * s1 * s2;
        const w1 = 0.6 * s0 * s2;
        const w2 = 0.3 * s0 * s1;
        const scale = 1 / (6 * (w0 + w1 + w2));
        const c0 = 2 * w0;
        const c1 = -7 * w0 - w1;
        const c2 = 11 * w0 + 5 * w1 + 2 * w2;
        const c3 = 2 * w1 + 5 * w2;
        faceFluxes[first + k] += scale * (c0 * v0 + c1 * v1 + c2 * v2 + c3 * v3 - w2 * v4);
        if (k !== DENSITY) continue;

        // The species take the weights of the density, which keeps their mass and charge.
        const half = 0.5 * scale;
        const d0 = half * c0 * (velocities[origin] + a);
        const d1 = half * c1 * (velocities[origin + sign] + a);
        const d2 = half * c2 * (velocities[origin + 2 * sign] + a);
        const d3 = half * c3 * (velocities[origin + 3 * sign] + a);
        const d4 = -half * w2 * (velocities[origin + 4 * sign] + a);
        for (let species = CHEMISTRY; species < FIELDS; species++) {
          at = origin * FIELDS + species;
          faceFluxes[first + species] +=
            d0 * cells[at] +
            d1 * cells[(at += stride)] +
            d2 * cells[(at += stride)] +
            d3 * cells[(at += stride)] +
            d4 * cells[at + stride];
        }
      }
    }
  }
}
