import type { Matrix, Problem } from 'gnomon-ode';

/** Stands for a velocity on a wall, which is zero and no unknown. */
const WALL: number = -1;

/**
 * Incompressible flow through [0, 2] × [0, 1], periodic in x with no slip at the walls, on a
 * staggered grid. G = Δ / Re − N(y) makes each stage an Oseen problem, and the pressure is the
 * multiplier of the divergence.
 */
export class Channel {
  readonly columns: number;
  readonly size: number;
  readonly spacing: number;

  /** @param rows The cells across the channel. There are twice as many along it. */
  constructor(
    readonly reynolds: number = 40,
    readonly rows: number = 8,
  ) {
    this.columns = 2 * rows;
    this.size = this.columns * (2 * rows - 1);
    this.spacing = 1 / rows;
  }

  /** The index of u on the left face of a cell. */
  u(i: number, j: number): number {
    return j * this.columns + ((i + this.columns) % this.columns);
  }

  /** The index of v on the lower face of a cell. */
  v(i: number, j: number): number {
    return j === 0 || j === this.rows ? WALL : this.u(i, this.rows + j - 1);
  }

  problem(): Problem {
    const { spacing, size } = this;
    const bodyForce = new Float64Array(size);
    this.eachCell((i, j) => {
      bodyForce[this.u(i, j)] = 1;
      if (j === 0) return;
      const [x, y] = [(i + 0.5) * spacing, j * spacing];
      bodyForce[this.v(i, j)] = 2 * Math.sin(Math.PI * x) * Math.sin(Math.PI * y);
    });
    return {
      y0: new Float64Array(size),
      tspan: [0, 1],
      explicit: (_t, _y, ydot) => ydot.set(bodyForce),
      matrix: (_t, y, G) => this.eachCell((i, j) => this.addFaces(G, y, i, j)),
      multipliers: {
        count: this.rows * this.columns,
        matrix: (B) =>
          this.eachCell((i, j) => {
            for (const [k, weight] of this.outflow(i, j)) B.set(this.u(i, j), k, weight);
          }),
      },
    };
  }

  /** The largest divergence of any cell. */
  divergence(y: Float64Array): number {
    let largest = 0;
    this.eachCell((i, j) => {
      const net = this.outflow(i, j).reduce((sum, [k, weight]) => sum + weight * y[k], 0);
      largest = Math.max(largest, Math.abs(net));
    });
    return largest;
  }

  kineticEnergy(y: Float64Array): number {
    return (y.reduce((sum, speed) => sum + speed * speed, 0) * this.spacing ** 2) / 2;
  }

  private eachCell(visit: (i: number, j: number) => void): void {
    for (let j = 0; j < this.rows; j++) for (let i = 0; i < this.columns; i++) visit(i, j);
  }

  private outflow(i: number, j: number): number[][] {
    const faces = [this.u(i + 1, j), this.u(i, j), this.v(i, j + 1), this.v(i, j)];
    return faces.map((k, side) => [k, (-1) ** side / this.spacing]).filter(([k]) => k !== WALL);
  }

  /** The fluxes from the two velocities of a cell to their neighbours in x and in y. */
  private addFaces(G: Matrix, y: Float64Array, i: number, j: number): void {
    const mean = (a: number, b: number): number => ((y[a] ?? 0) + (y[b] ?? 0)) / 2;
    const [u, uRight, v, vAbove] = [this.u(i, j), this.u(i + 1, j), this.v(i, j), this.v(i, j + 1)];
    this.addFlux(G, u, uRight, mean(u, uRight));
    this.addFlux(G, v, vAbove, mean(v, vAbove));
    // Beyond a wall stands the ghost value −u.
    const friction = -2 / (this.reynolds * this.spacing ** 2);
    if (j === this.rows - 1) G.add(u, u, friction);
    if (j === 0) return G.add(u, u, friction);
    const [uBelow, vLeft] = [this.u(i, j - 1), this.v(i - 1, j)];
    this.addFlux(G, uBelow, u, mean(vLeft, v));
    this.addFlux(G, vLeft, v, mean(uBelow, u));
  }

  /** Momentum passes from one unknown to the next by viscosity, and with the flow at `speed`. */
  private addFlux(G: Matrix, from: number, to: number, speed: number): void {
    const viscous = 1 / (this.reynolds * this.spacing ** 2);
    const carried = speed / (2 * this.spacing);
    if (from !== WALL) G.add(from, from, -carried - viscous);
    if (to !== WALL) G.add(to, to, carried - viscous);
    if (from === WALL || to === WALL) return;
    G.add(from, to, viscous - carried);
    G.add(to, from, viscous + carried);
  }
}
