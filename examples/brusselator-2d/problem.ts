/**
 * The Brusselator on the periodic unit square (Abdulle and Vilmart 2013):
 *
 *     u_t = ν∇²u + μ(−0.5 u_x + u_y) + 1.3 + u²v − (B + 1)u
 *     v_t = ν∇²v + μ(0.4 v_x + 0.7 v_y) + Bu − u²v
 *
 * The state holds (u, v) of the point (i, j) / size at 2 (j size + i), with j counted from the
 * first row of the box.
 */
import type { Matrix, Problem } from 'gnomon-ode/core';
import { type Box, type GhostFiller, Grid, type Stencil, type Stencils, wrapRows } from './grid.js';

export type { Box, GhostFiller } from './grid.js';

/** `stiff` has no advection; in `advective` the mild reaction is part of the advection term. */
export type BrusselatorCase = 'stiff' | 'advective' | 'combined';

export interface BrusselatorSettings {
  /** Points along each side of the global grid. Default 32. */
  readonly size?: number;
  /** Default `stiff`. */
  readonly case?: BrusselatorCase;
  /** The rows held here. Default all. With fewer, give `fillGhostRows` too. */
  readonly box?: Box;
  /** Called once in each evaluation of diffusion or advection. */
  readonly fillGhostRows?: GhostFiller;
  /** `false` leaves out the sparsity patterns, which only sparse solvers read. */
  readonly patterns?: boolean;
}

/** The problem, with the fields that every case has. */
export type Brusselator = Problem & { y0: Float64Array; tspan: [number, number] };

export const CASES: Record<BrusselatorCase, { nu: number; mu: number; b: number; end: number }> = {
  stiff: { nu: 0.1, mu: 0, b: 2e7, end: 2 },
  advective: { nu: 0.01, mu: 1, b: 1, end: 1 },
  combined: { nu: 0.1, mu: 0.1, b: 1e7, end: 1 },
};

export function brusselator2d(settings: BrusselatorSettings = {}): Brusselator {
  const { size = 32, case: name = 'stiff', patterns = true } = settings;
  const { nu, mu, b, end } = CASES[name];
  const box = settings.box ?? { firstRow: 0, rows: size };
  const grid = new Grid(size, box, settings.fillGhostRows ?? wrapRows);
  const d = nu * size ** 2;
  const laplacian: Stencil = { centre: -4 * d, west: d, east: d, south: d, north: d };
  const diffusion: Stencils = [laplacian, laplacian];
  const advection: Stencils = [centred(-0.5 * mu, mu, size), centred(0.4 * mu, 0.7 * mu, size)];
  const mild = name === 'advective';
  const advects = mu > 0;
  const pattern = patterns ? { pattern: grid.pattern(false) } : undefined;

  return {
    y0: initialState(size, box),
    tspan: [0, end],
    diffusion: (_t, y, out) => grid.apply(diffusion, y, out),
    ...(advects && {
      advection: (_t, y, out) => {
        grid.apply(advection, y, out);
        if (mild) react(b, y, out, true);
      },
    }),
    ...(!mild && {
      cellSize: 2,
      reaction: (_t, y, out) => react(b, y, out, false),
    }),
    spectralRadius: {
      diffusion: 8 * d,
      ...(advects && { advection: 1.5 * mu * size }),
    },
    jacobian: {
      diffusion: (_t, _y, matrix) => grid.addMatrix(diffusion, matrix),
      ...(advects && {
        advection: (_t, y, matrix) => {
          grid.addMatrix(advection, matrix);
          if (mild) addReactionJacobian(b, y, matrix);
        },
      }),
      ...(!mild && { reaction: (_t, y, matrix) => addReactionJacobian(b, y, matrix) }),
    },
    linear: { diffusion: true },
    ...(pattern && {
      sparsity: {
        diffusion: pattern,
        ...(advects && { advection: mild ? { pattern: grid.pattern(true) } : pattern }),
      },
    }),
  };
}

/** The shape of both fields at the start. */
export function hump(x: number): number {
  return x * (1 - x) ** 1.5;
}

function initialState(size: number, box: Box): Float64Array {
  return Float64Array.from({ length: 2 * size * box.rows }, (_, k) => {
    const cell = k >> 1;
    if (k % 2 === 0) return 22 * hump((box.firstRow + Math.floor(cell / size)) / size);
    return 27 * hump((cell % size) / size);
  });
}

/** Second-order differences for a f_x + b f_y. */
function centred(a: number, b: number, size: number): Stencil {
  const [east, north] = [(a * size) / 2, (b * size) / 2];
  return { centre: 0, west: -east, east, south: -north, north };
}

/** Writes the reaction's rates to `out`, or adds them to it. */
function react(b: number, y: Float64Array, out: Float64Array, add: boolean): void {
  for (let k = 0; k < y.length; k += 2) {
    const u = y[k];
    const conversion = u * (u * y[k + 1] - b);
    out[k] = (add ? out[k] : 0) + (1.3 + conversion - u);
    out[k + 1] = (add ? out[k + 1] : 0) - conversion;
  }
}

function addReactionJacobian(b: number, y: Float64Array, matrix: Matrix): void {
  for (let k = 0; k < y.length; k += 2) {
    const u = y[k];
    const byU = 2 * u * y[k + 1] - b;
    matrix.add(k, k, byU - 1);
    matrix.add(k, k + 1, u * u);
    matrix.add(k + 1, k, -byU);
    matrix.add(k + 1, k + 1, -u * u);
  }
}
