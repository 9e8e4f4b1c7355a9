import { CHEMISTRY, MOMENTUM, SPECIES } from './state.js';

export type Triple = readonly [number, number, number];

/** The cells of the global grid that one process holds. In a state, x varies fastest. */
export interface Box {
  readonly start: Triple;
  /** At least `GHOSTS` along each axis. */
  readonly shape: Triple;
}

/** The layers of cells that WENO5 reads beyond a face. */
export const GHOSTS: number = 3;
/** What the flow carries: density, momenta, total energy and the species. */
export const FIELDS: number = CHEMISTRY + SPECIES;

/**
 * One of the six sides of a box. Both arrays hold, for each line of cells that crosses it, `GHOSTS`
 * cells in rising order with `FIELDS` numbers each. So a neighbour's `edge` is this side's `ghost`.
 */
export interface Face {
  readonly axis: number;
  /** -1 on the low side and 1 on the high. */
  readonly side: -1 | 1;
  /** True on the boundary of the whole grid. */
  readonly wall: boolean;
  /** The cells just inside. */
  readonly edge: Float64Array;
  /** The cells just outside. */
  readonly ghost: Float64Array;
}

/** Fills `ghost` of the six faces, which come as low x, high x, low y, and so on. */
export type FillGhosts = (faces: readonly Face[]) => void;

/** The faces of a box in a grid of `size` cubed. */
export function createFaces({ start, shape }: Box, size: number): Face[] {
  const cells = shape[0] * shape[1] * shape[2];
  return shape.flatMap((width, axis) => {
    const layers = (): Float64Array => new Float64Array((cells / width) * GHOSTS * FIELDS);
    return [
      { axis, side: -1, wall: start[axis] === 0, edge: layers(), ghost: layers() },
      { axis, side: 1, wall: start[axis] + width === size, edge: layers(), ghost: layers() },
    ];
  });
}

/** Mirrors the cells at every wall, with the normal momentum negated. Other faces are left alone. */
export function reflectWalls(faces: readonly Face[]): void {
  for (const { axis, wall, edge, ghost } of faces) {
    if (!wall) continue;
    for (let line = 0; line < edge.length; line += GHOSTS * FIELDS) {
      for (let layer = 0; layer < GHOSTS; layer++) {
        const from = line + layer * FIELDS;
        const to = line + (GHOSTS - 1 - layer) * FIELDS;
        for (let k = 0; k < FIELDS; k++) ghost[to + k] = edge[from + k];
        ghost[to + MOMENTUM + axis] *= -1;
      }
    }
  }
}
