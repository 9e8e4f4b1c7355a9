import * as grid from './box.js';
import { createFaces, type Box, type Face, type FillGhosts } from './box.js';
import * as layout from './state.js';
import { type State } from './state.js';
import { WenoLine } from './weno.js';

// V8 folds a module's own constants into hot loops, but loads imported ones every time.
const { FIELDS, GHOSTS }: typeof grid = grid;
const { CELL_SIZE, CHEMISTRY, DENSITY, ENERGY, HEAT, MOMENTUM, SPECIES }: typeof layout = layout;

/** The lines of cells along one axis of a box. */
interface Lines {
  readonly width: number;
  /** From one cell of a line to the next. */
  readonly stride: number;
  readonly firstCells: Int32Array;
  readonly weno: WenoLine;
}

function linesAlong(shape: Box['shape'], axis: number): Lines {
  const width = shape[axis];
  const stride = [1, shape[0], shape[0] * shape[1]][axis];
  const firstCells = Int32Array.from(
    { length: (shape[0] * shape[1] * shape[2]) / width },
    (_, line) => (line % stride) + Math.floor(line / stride) * stride * width,
  );
  return { width, stride, firstCells, weno: new WenoLine(width) };
}

/** Copies the fields of `count` cells of a line into `to`, from `at` on. */
function gather(
  y: State,
  cell: number,
  stride: number,
  count: number,
  to: Float64Array,
  at: number,
): void {
  const x = y[CHEMISTRY];
  for (let k = 0; k < CHEMISTRY; k++) {
    const field = y[k];
    for (let i = 0; i < count; i++) to[at + i * FIELDS + k] = field[cell + i * stride];
  }
  for (let i = 0; i < count; i++, cell += stride, at += FIELDS) {
    for (let k = 0; k < SPECIES; k++) to[at + CHEMISTRY + k] = x[cell * CELL_SIZE + k];
  }
}

/** The slow term: minus the divergence of the Euler fluxes, on one box. */
export class Flow {
  private readonly faces: readonly Face[];
  private readonly lines: readonly Lines[];

  /** @param size The cells along each side of the unit cube. */
  constructor(
    box: Box,
    private readonly size: number,
    private readonly fillGhosts: FillGhosts,
  ) {
    this.faces = createFaces(box, size);
    this.lines = box.shape.map((_, axis) => linesAlong(box.shape, axis));
  }

  evaluate(y: State, ydot: State): void {
    for (const face of this.faces) this.fillEdge(face, y);
    this.fillGhosts(this.faces);
    for (let k = 0; k <= CHEMISTRY; k++) ydot[k].fill(0);
    for (let axis = 0; axis < 3; axis++) {
      const { firstCells } = this.lines[axis];
      for (let line = 0; line < firstCells.length; line++) this.sweep(axis, line, y, ydot);
    }
    this.deriveHeat(y, ydot);
  }

  private fillEdge({ axis, side, edge }: Face, y: State): void {
    const { width, stride, firstCells } = this.lines[axis];
    const offset = side < 0 ? 0 : (width - GHOSTS) * stride;
    for (let line = 0; line < firstCells.length; line++) {
      gather(y, firstCells[line] + offset, stride, GHOSTS, edge, line * GHOSTS * FIELDS);
    }
  }

  private sweep(axis: number, line: number, y: State, ydot: State): void {
    const { size, faces } = this;
    const { width, stride, firstCells, weno } = this.lines[axis];
    const { cells, faceFluxes } = weno;
    const first = firstCells[line];
    const low = faces[2 * axis].ghost;
    const high = faces[2 * axis + 1].ghost;
    const layers = GHOSTS * FIELDS;
    for (let k = 0; k < layers; k++) {
      cells[k] = low[line * layers + k];
      cells[layers + width * FIELDS + k] = high[line * layers + k];
    }
    gather(y, first, stride, width, cells, layers);
    weno.computeFluxes(axis);

    for (let k = 0; k < CHEMISTRY; k++) {
      const field = ydot[k];
      for (let i = 0, at = k; i < width; i++, at += FIELDS) {
        field[first + i * stride] += size * (faceFluxes[at] - faceFluxes[at + FIELDS]);
      }
    }
    const x = ydot[CHEMISTRY];
    for (let i = 0, at = CHEMISTRY; i < width; i++, at += FIELDS) {
      const to = (first + i * stride) * CELL_SIZE;
      for (let k = 0; k < SPECIES; k++) {
        x[to + k] += size * (faceFluxes[at + k] - faceFluxes[at + FIELDS + k]);
      }
    }
  }

  /** The heat follows the total energy less the kinetic: e' = E' − u·m' + |u|² ρ'/2. */
  private deriveHeat(y: State, ydot: State): void {
    const density = y[DENSITY];
    for (let cell = 0; cell < density.length; cell++) {
      const volume = 1 / density[cell];
      let change = ydot[ENERGY][cell];
      for (let k = MOMENTUM; k < ENERGY; k++) {
        const u = y[k][cell] * volume;
        change += u * (0.5 * u * ydot[DENSITY][cell] - ydot[k][cell]);
      }
      ydot[CHEMISTRY][cell * CELL_SIZE + HEAT] = change;
    }
  }
}
