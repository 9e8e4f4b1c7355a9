import type { Problem } from 'gnomon-ode';

/** A problem in which a stiff mode is released, with its exact solution. */
export interface Release {
  readonly name: string;
  readonly problem: Problem;
  stateAt(t: number): number[];
  /** For both `rtol` and `atol`. */
  readonly tolerance: number;
}

type Rows = number[][];
/** A uniform random number between two bounds. */
type Draw = (low: number, high: number) => number;

/** One mode of a problem, before the modes are mixed. */
interface Mode {
  /** `clock` is a component of the state that equals t. */
  slope(t: number, u: number, clock: number): number;
  exact(t: number): number;
}

const END: number = 5;
type Ending = 'switch' | 'kink' | 'state' | 'fade' | 'slip' | 'lift' | 'snap';
const ENDINGS: readonly Ending[] = ['switch', 'kink', 'state', 'fade', 'slip'];
/** One-sided contacts. Their stiffness ends within a tolerance of the solution at every step. */
export const CONTACTS: readonly Ending[] = ['lift', 'snap', 'snap', 'lift', 'snap'];
const MASSES = ['none', 'diagonal', 'none', 'full'] as const;

/** The minimal standard generator (Park and Miller, 1988). */
function generator(seed: number): Draw {
  let state = 1 + ((seed * 2654435761) % 2147483646);
  return (low, high) => {
    state = (state * 48271) % 2147483647;
    return low + ((high - low) * state) / 2147483647;
  };
}

/** A mode that is pulled to a known curve at a rate that the curve does not depend on. */
function pulled(draw: Draw, rate: (t: number, clock: number) => number, kinkAt?: number): Mode {
  const [level, size, frequency, phase] = [draw(-1, 1), draw(0, 1), draw(0.3, 2), draw(0, 6)];
  const [push, nonlinearity] = [draw(0.3, 1), Math.round(draw(0, 1))];
  const since = (t: number): number => Math.max(0, t - (kinkAt ?? Infinity));
  const exact = (t: number): number =>
    level + size * Math.sin(frequency * t + phase) + push * since(t);
  const slope: Mode['slope'] = (t, u, clock) =>
    rate(t, clock) * (1 + nonlinearity * u * u) * (exact(t) - u) +
    size * frequency * Math.cos(frequency * t + phase) +
    (since(t) > 0 ? push : 0);
  return { slope, exact };
}

/** A mode that is pressed against a wall, which may move, until the force changes its sign. */
function liftedOff(draw: Draw, at: number, stiffness: number, abruptly: boolean): Mode {
  const [level, size, frequency] = [draw(-1, 1), Math.round(draw(0, 1)), draw(0.3, 2)];
  const [press, pull] = [draw(0.1, 1), 10 ** draw(-1.5, 0)];
  const wall = (t: number): number => level + size * Math.sin(frequency * t);
  const force = (t: number): number => (abruptly ? (t > at ? pull : -press) : pull * (t - at));
  return {
    slope: (t, u) =>
      size * frequency * Math.cos(frequency * t) + force(t) + stiffness * Math.max(0, wall(t) - u),
    exact: (t) =>
      wall(t) + (t > at ? pull * (t - at) * (abruptly ? 1 : (t - at) / 2) : force(t) / stiffness),
  };
}

function released(draw: Draw, ending: Ending, tolerance: number): Mode {
  const [at, stiffness] = [draw(1, 4), 10 ** draw(4, 11)];
  switch (ending) {
    case 'switch':
      return pulled(draw, (t) => (t <= at ? stiffness : 0));
    case 'kink':
      return pulled(draw, (t) => (t <= at ? stiffness : 0), at);
    case 'state':
      return pulled(draw, (_t, clock) => stiffness * Math.max(0, Math.min(1, at - clock)), at);
    case 'fade': {
      const width = 10 ** draw(-4, -2);
      return pulled(draw, (t) => stiffness / (1 + Math.exp((t - at) / width)), at);
    }
    case 'lift':
    case 'snap':
      return liftedOff(draw, at, Math.max(stiffness, 1 / tolerance), ending === 'snap');
    case 'slip': {
      // Smoothed dry friction gives way to a growing force. The smoothing is far below the tolerance.
      const width = tolerance * 10 ** draw(-4, -2);
      return {
        slope: (t, u) => t / at - Math.tanh(u / width),
        exact: (t) => Math.max(0, t - at) ** 2 / (2 * at),
      };
    }
  }
}

const square = (n: number, entry: (i: number, j: number) => number): Rows =>
  Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => entry(i, j)));
const times = (rows: Rows, x: ArrayLike<number>): number[] =>
  rows.map((row) => row.reduce((sum, entry, j) => sum + entry * x[j], 0));

/** A Householder reflection, which is its own inverse. It leaves the last component alone. */
function reflection(draw: Draw, n: number): Rows {
  const v = Array.from({ length: n }, (_, i) => (i < n - 1 ? draw(-1, 1) : 0));
  const length = v.reduce((sum, entry) => sum + entry * entry, 0);
  return square(n, (i, j) => Number(i === j) - (2 * v[i] * v[j]) / length);
}

function massMatrix(draw: Draw, n: number, kind: (typeof MASSES)[number]): Rows | undefined {
  if (kind === 'none') return undefined;
  const unit = 10 ** draw(-6, 3);
  const beside = kind === 'full' ? 1 / n : 0;
  return square(n, (i, j) => unit * (i === j ? 10 ** draw(0, 1) : beside * draw(-1, 1)));
}

/**
 * The problem of this seed: a mode whose stiffness ends abruptly, up to two that stay stiff, and a
 * clock. Half of the problems have a mass matrix, and in a third every component mixes all modes.
 */
export function release(seed: number, endings: readonly Ending[] = ENDINGS): Release {
  const draw = generator(seed);
  const ending = endings[seed % endings.length];
  const massKind = MASSES[seed % MASSES.length];
  // Rounding in a mixture would swamp the narrow smoothing of a slip.
  const mixed = seed % 3 === 0 && ending !== 'slip';
  const tolerance = 10 ** -draw(3, 6.5);
  const modes = [released(draw, ending, tolerance)];
  for (let mates = Math.floor(draw(mixed ? 1 : 0, 3)); mates > 0; mates--) {
    const stiffness = 10 ** draw(2, 7);
    modes.push(pulled(draw, () => stiffness));
  }
  modes.push({ slope: () => 1, exact: (t) => t });

  const n = modes.length;
  const basis = mixed ? reflection(draw, n) : square(n, (i, j) => Number(i === j));
  const mass = massMatrix(draw, n, massKind);
  const stateAt = (t: number): number[] =>
    times(
      basis,
      modes.map((mode) => mode.exact(t)),
    );
  const rhs = (t: number, y: Float64Array): number[] => {
    const u = times(basis, y);
    const slopes = modes.map((mode, i) => mode.slope(t, u[i], u[n - 1]));
    return mass ? times(mass, times(basis, slopes)) : times(basis, slopes);
  };
  return {
    name: `${seed}: ${ending}, ${n} ${mixed ? 'mixed' : 'separate'} modes, mass ${massKind}`,
    problem: { y0: stateAt(0), tspan: [0, END], rhs, ...(mass && { mass }) },
    stateAt,
    tolerance,
  };
}

/** The largest error of a state, in units of atol + rtol |y|. */
export function tolerancesOff(one: Release, t: number, state: ArrayLike<number>): number {
  const errors = one.stateAt(t).map((y, i) => Math.abs(state[i] - y) / (1 + Math.abs(y)));
  return Math.max(...errors) / one.tolerance;
}
