import type { Problem, TermFunction } from 'gnomon-ode';
import { brusselator2d } from '../../../../../examples/brusselator-2d/problem.js';
import { Line } from '../line.js';
import type { StiffProblem } from '../measure.js';

const TAU: number = 2 * Math.PI;

/** The first species turns into the second at this net rate. */
function exchange(rate: (u: number, v: number, t: number) => number): TermFunction {
  return (t, y, out) => {
    for (let k = 0; k < y.length; k += 2) {
      out[k + 1] = rate(y[k], y[k + 1], t);
      out[k] = -out[k + 1];
    }
  };
}

/** u_t + v_x = 0, v_t + u_x = rate (u²/2 − v) (Jin and Xin 1995), from equilibrium. */
export function jinXin(rate: number = 1e6, cells: number = 100): Problem {
  const line = new Line(cells, 2, 'periodic');
  return {
    y0: line.state((x) => [0.5 * Math.sin(TAU * x), 0.125 * Math.sin(TAU * x) ** 2]),
    tspan: [0, 0.3],
    cellSize: 2,
    advection: line.advection([
      [0, 1],
      [1, 0],
    ]),
    reaction: (_t, y, out) => {
      for (let k = 0; k < y.length; k += 2) {
        out[k] = 0;
        out[k + 1] = rate * (0.5 * y[k] * y[k] - y[k + 1]);
      }
    },
  };
}

/** A sound wave in a viscous gas that drags dust: the gas's density, and both velocities. */
export function dustyWave(drag: number): Problem {
  const line = new Line(100, 3, 'periodic');
  return {
    y0: line.state((x) => [Math.sin(TAU * x), Math.sin(TAU * x), 0]),
    tspan: [0, 1],
    cellSize: 3,
    diffusion: line.diffusion([0, 0.01, 0]),
    advection: line.advection([
      [0, 1, 0],
      [1, 0, 0],
      [0, 0, 0],
    ]),
    reaction: (_t, y, out) => {
      for (let k = 0; k < y.length; k += 3) {
        out[k] = 0;
        out[k + 2] = drag * (y[k + 1] - y[k + 2]);
        out[k + 1] = -out[k + 2];
      }
    },
  };
}

/** A dye on a ring that flips between two forms, each with its own diffusivity. */
export function dye(heavyDiffusivity: number = 0.25): Problem {
  const line = new Line(100, 2, 'periodic');
  return {
    y0: line.state((x) => (x < 0.25 ? [1, 1] : [0, 0])),
    tspan: [0, 0.2],
    cellSize: 2,
    diffusion: line.diffusion([0.5, heavyDiffusivity]),
    advection: line.advection([
      [0.2, 0],
      [0, 0.2],
    ]),
    reaction: exchange((u, v) => 1e6 * (u - v)),
  };
}

/** A Turing pattern grows from a small bump on the steady state (Schnakenberg 1979). */
export function schnakenberg(cells: number = 100, bump: number = 1e-3): Problem {
  const line = new Line(cells, 2, 'closed');
  const [a, b] = [0.1305, 0.7695];
  return {
    y0: line.state((x) => [a + b + bump * Math.exp(-100 * (x - 1 / 3) ** 2), b / (a + b) ** 2]),
    tspan: [0, 2],
    cellSize: 2,
    diffusion: line.diffusion([0.05, 1]),
    reaction: (_t, y, out) => {
      for (let k = 0; k < y.length; k += 2) {
        const made = y[k] * y[k] * y[k + 1];
        out[k] = 100 * (a - y[k] + made);
        out[k + 1] = 100 * (b - made);
      }
    },
  };
}

/** A pulse that divides (Gray and Scott 1984). */
function grayScott(): Problem {
  const line = new Line(200, 2, 'closed');
  const seed = (x: number): number => Math.sin(Math.PI * x) ** 100;
  return {
    y0: line.state((x) => [1 - seed(x) / 2, seed(x) / 4]),
    tspan: [0, 400],
    cellSize: 2,
    diffusion: line.diffusion([1e-4, 1e-5]),
    reaction: (_t, y, out) => {
      for (let k = 0; k < y.length; k += 2) {
        const made = y[k] * y[k + 1] * y[k + 1];
        out[k] = 0.024 * (1 - y[k]) - made;
        out[k + 1] = made - 0.084 * y[k + 1];
      }
    },
  };
}

/** The Brusselator on a line (Hairer and Wanner 1996), which oscillates. */
function brusselator(): Problem {
  const line = new Line(200, 2, (_t, _side, species) => (species === 0 ? 1 : 3));
  return {
    y0: line.state((x) => [1 + Math.sin(TAU * x), 3]),
    tspan: [0, 10],
    cellSize: 2,
    diffusion: line.diffusion([0.02, 0.02]),
    reaction: (_t, y, out) => {
      for (let k = 0; k < y.length; k += 2) {
        const made = y[k] * y[k] * y[k + 1];
        out[k] = 1 + made - 4 * y[k];
        out[k + 1] = 3 * y[k] - made;
      }
    },
  };
}

/** c diffuses, and binds to sites that do not move; b of the 2 sites are taken. */
export function binding(rate: number = 1e6, cells: number = 200): Problem {
  const line = new Line(cells, 2, 'closed');
  const free = (x: number): number => Math.exp(-50 * (x - 0.5) ** 2);
  return {
    y0: line.state((x) => [free(x), (2 * free(x)) / (1 + free(x))]),
    tspan: [0, 0.1],
    cellSize: 2,
    diffusion: line.diffusion([1, 0]),
    reaction: exchange((c, b) => rate * (c * (2 - b) - b)),
  };
}

/** Radiation diffuses into cold matter, and exchanges energy with it as E − T⁴. */
function radiation(): Problem {
  const line = new Line(100, 2, (_t, side) => (side === 0 ? 1 : 1e-4));
  return {
    y0: line.state(() => [1e-4, 0.1]),
    tspan: [0, 0.3],
    cellSize: 2,
    diffusion: line.diffusion([1, 0]),
    reaction: exchange((energy, temperature) => 1e4 * (energy - temperature ** 4)),
  };
}

/** A nerve pulse, whose recovery variable does not diffuse (FitzHugh 1961; Nagumo et al. 1962). */
function nerve(): Problem {
  const line = new Line(200, 2, 'closed');
  return {
    y0: line.state((x) => [x < 0.1 ? 1 : 0, 0]),
    tspan: [0, 1],
    cellSize: 2,
    diffusion: line.diffusion([0.01, 0]),
    reaction: (_t, y, out) => {
      for (let k = 0; k < y.length; k += 2) {
        out[k] = 200 * (y[k] * (1 - y[k]) * (y[k] - 0.1) - y[k + 1]);
        out[k + 1] = y[k] - 2 * y[k + 1];
      }
    },
  };
}

/** A front of u_t = D u_xx + growth(u) that moves to the right. */
function front(diffusivity: number, end: number, growth: (u: number) => number): Problem {
  const line = new Line(200, 1, 'closed');
  return {
    y0: line.state((x) => [1 / (1 + Math.exp(50 * (x - 0.2)))]),
    tspan: [0, end],
    cellSize: 1,
    diffusion: line.diffusion([diffusivity]),
    reaction: (_t, y, out) => {
      for (let k = 0; k < y.length; k++) out[k] = growth(y[k]);
    },
  };
}

/** Two species diffuse towards each other, and annihilate in a thin zone. */
function annihilation(): Problem {
  const line = new Line(100, 2, 'closed');
  return {
    y0: line.state((x) => (x < 0.5 ? [1, 0] : [0, 0.5])),
    tspan: [0, 0.1],
    cellSize: 2,
    diffusion: line.diffusion([1, 0.3]),
    reaction: (_t, y, out) => {
      for (let k = 0; k < y.length; k += 2) out[k] = out[k + 1] = -1e5 * y[k] * y[k + 1];
    },
  };
}

/** A wall whose temperature swings, beside a cold one, with a cubic loss. */
export function swingingWall(): Problem {
  const line = new Line(100, 1, (t, side) => (side === 0 ? Math.sin(5 * t) : 0));
  return {
    y0: line.state(() => [0]),
    tspan: [0, 2],
    cellSize: 1,
    diffusion: line.diffusion([1]),
    reaction: (_t, y, out) => {
      for (let k = 0; k < y.length; k++) out[k] = -10 * y[k] * y[k] * y[k];
    },
  };
}

/** A solute with a varying inflow is carried through a column, and sorbs on it quickly. */
function column(): Problem {
  const line = new Line(100, 2, (t, side) => (side === 0 ? Math.sin(3 * t) ** 2 : 0));
  return {
    y0: line.state(() => [0, 0]),
    tspan: [0, 2],
    cellSize: 2,
    diffusion: line.diffusion([0.05, 0]),
    advection: line.advection([
      [1, 0],
      [0, 0],
    ]),
    reaction: exchange((c, sorbed) => 1e5 * (c - sorbed)),
  };
}

/** Heat that a flow carries in from a wall whose temperature swings. */
function heatedFlow(): Problem {
  const line = new Line(150, 1, (t, side) => (side === 0 ? Math.sin(8 * t) : 0));
  return {
    y0: line.state(() => [0]),
    tspan: [0, 1],
    diffusion: line.diffusion([0.1]),
    advection: line.advection([[2]]),
  };
}

/** Diffusion, advection and reaction: relaxation, patterns, immobile species, fronts and walls. */
export const problems: readonly StiffProblem[] = Object.entries({
  'Jin-Xin relaxation': jinXin(),
  'Jin-Xin, rate 1e3': jinXin(1e3),
  'dusty wave': dustyWave(1e5),
  'dye in two forms': dye(),
  'Schnakenberg pattern': schnakenberg(),
  'Gray-Scott pulses': grayScott(),
  Brusselator: brusselator(),
  'stiff Brusselator, 2D': brusselator2d({ size: 24, case: 'stiff' }),
  'immobile binding sites': binding(),
  'radiation wave': radiation(),
  'nerve pulse': nerve(),
  'Fisher front': front(0.01, 0.5, (u) => 25 * u * (1 - u)),
  'bistable front': front(1, 0.02, (u) => 4000 * u * (1 - u) * (u - 0.25)),
  'annihilation front': annihilation(),
  'swinging wall': swingingWall(),
  'sorbing column': column(),
  'heated flow': heatedFlow(),
}).map(([name, problem]) => ({ name, problem }));
