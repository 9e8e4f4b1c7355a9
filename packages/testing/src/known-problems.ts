import type { Problem, TermFunction } from '@gnomon-ode/core';
import { check } from '@gnomon-ode/core/internal';

/** A problem with its exact solution. */
export interface KnownProblem {
  readonly problem: Problem;
  /** The state at any time of the span. */
  exact(t: number): ArrayLike<number>;
}

/** The terms that a test problem is given in. */
export type ProblemForm =
  | 'rhs'
  | 'imex'
  | 'multirate'
  | 'imex-multirate'
  | 'diffusion'
  | 'diffusion-advection-reaction'
  | 'parts'
  | 'three-parts'
  | 'matrix'
  | 'wave'
  | 'damped-wave'
  | 'second-order';

/** What varies between test problems. */
export interface KnownProblemOptions {
  /** Default [0, 1]. It may run backwards. */
  readonly tspan?: readonly [number, number];
  /** The strength of the coupling between the two components. Default 1. */
  readonly coupling?: number;
  /** The angular frequency of the solution. Default 2. */
  readonly frequency?: number;
  /** Shifts the solution in time. Default 0.3. */
  readonly phase?: number;
}

type Pair = readonly [number, number];
type Field = (t: number, u: number, v: number) => Pair;

/** The solution that every form is made to have. */
interface Path {
  at(t: number): Pair;
  slope(t: number): Pair;
}

function createPath(frequency: number, phase: number): Path {
  return {
    at: (t) => [1 + 0.5 * Math.sin(frequency * t + phase), Math.cos(0.7 * frequency * t - phase)],
    slope: (t) => [
      0.5 * frequency * Math.cos(frequency * t + phase),
      -0.7 * frequency * Math.sin(0.7 * frequency * t - phase),
    ],
  };
}

/** Three nonlinear, time-dependent fields, no two of which commute. */
function createFields(k: number): readonly Field[] {
  return [
    (t, u, v) => [k * (v * Math.cos(t) - 0.3 * u * v), k * (0.5 * Math.sin(u + t) - 0.4 * u)],
    (t, u, v) => [0.4 * k * Math.sin(v - t) - 0.5 * u, 0.3 * k * Math.cos(u * v) - 0.6 * v],
    (t, u, v) => [0.3 * k * Math.cos(u + v), 0.4 * k * u * Math.cos(v + 2 * t)],
  ];
}

function total(fields: readonly Field[]): Field {
  return (t, u, v) => {
    let du = 0;
    let dv = 0;
    for (let i = 0; i < fields.length; i++) {
      const slope = fields[i](t, u, v);
      du += slope[0];
      dv += slope[1];
    }
    return [du, dv];
  };
}

/** The source that makes `path` solve y' = field + source. */
function sourceFor(field: Field, path: Path): Field {
  return (t) => {
    const state = path.at(t);
    const slope = path.slope(t);
    const have = field(t, state[0], state[1]);
    return [slope[0] - have[0], slope[1] - have[1]];
  };
}

function term(...fields: readonly Field[]): TermFunction {
  const field = total(fields);
  return (t, y, ydot) => {
    const slope = field(t, y[0], y[1]);
    ydot[0] = slope[0];
    ydot[1] = slope[1];
  };
}

function matrixTerms(first: Field, k: number, path: Path): Partial<Problem> {
  const G = (t: number, u: number, v: number): readonly Pair[] => [
    [-0.5 - 0.2 * v * v, 0.4 * k * Math.sin(u - t)],
    [0.3 * k * Math.cos(v + t), -0.6 - 0.1 * u * u],
  ];
  const product: Field = (t, u, v) => {
    const [top, bottom] = G(t, u, v);
    return [top[0] * u + top[1] * v, bottom[0] * u + bottom[1] * v];
  };
  return {
    explicit: term(first, sourceFor(total([first, product]), path)),
    matrix: (t, y, matrix) =>
      G(t, y[0], y[1]).forEach((row, i) => row.forEach((entry, j) => matrix.set(i, j, entry))),
  };
}

/** Without damping, the drift does not depend on u, so that symplectic methods apply. */
function waveTerms(damped: boolean, k: number, path: Path): Partial<Problem> {
  const drift = (t: number, u: number, v: number): number =>
    v + 0.3 * k * Math.sin(v + t + (damped ? u : 0));
  const force = (t: number, u: number): number => -u - 0.5 * k * Math.sin(2 * u - t);
  const damping = (t: number, u: number, v: number): number =>
    damped ? -0.3 * v + 0.2 * k * Math.cos(u * v + t) : 0;
  const source = sourceFor((t, u, v) => [drift(t, u, v), force(t, u) + damping(t, u, v)], path);
  const terms: Partial<Problem> = {
    drift: (t, u, v, out) => void (out[0] = drift(t, u[0], v[0]) + source(t, 0, 0)[0]),
    force: (t, u, out) => void (out[0] = force(t, u[0]) + source(t, 0, 0)[1]),
  };
  if (damped) terms.damping = (t, u, v, out) => void (out[0] = damping(t, u[0], v[0]));
  return terms;
}

/** u'' = force, with no drift of its own: some symplectic methods have their order only here. */
function secondOrderProblem(k: number, frequency: number, path: Path, tspan: Pair): KnownProblem {
  const exact = (t: number): Pair => [path.at(t)[0], path.slope(t)[0]];
  const pull = (t: number, u: number): number => -u - 0.5 * k * Math.sin(2 * u - t);
  const force = (t: number, u: Float64Array, out: Float64Array): void => {
    const [position] = path.at(t);
    out[0] = pull(t, u[0]) - pull(t, position) + frequency ** 2 * (1 - position);
  };
  const [u, v] = exact(tspan[0]);
  return { problem: { tspan, u0: [u], v0: [v], force }, exact };
}

function additiveTerms(k: number, path: Path): Partial<Record<ProblemForm, Partial<Problem>>> {
  const [f, g, h] = createFields(k);
  const source = sourceFor(total([f, g, h]), path);
  return {
    rhs: { rhs: term(f, g, h, source) },
    imex: { explicit: term(f, h, source), implicit: term(g) },
    multirate: { explicit: term(f, g, source), fast: term(h) },
    'imex-multirate': { explicit: term(f, source), implicit: term(g), fast: term(h) },
    diffusion: { diffusion: term(f, g, h, source) },
    'diffusion-advection-reaction': {
      diffusion: term(g),
      advection: term(f, source),
      reaction: term(h),
      cellSize: 2,
    },
    parts: { parts: [term(f, source), term(g, h)] },
    'three-parts': { parts: [term(f, source), term(g), term(h)] },
  };
}

/** Every form of `knownProblem`, the plainest first. */
export const PROBLEM_FORMS: readonly ProblemForm[] = [
  'rhs',
  'imex',
  'multirate',
  'imex-multirate',
  'diffusion',
  'diffusion-advection-reaction',
  'parts',
  'three-parts',
  'matrix',
  'wave',
  'damped-wave',
  'second-order',
];

/**
 * A smooth, non-stiff system of two equations with a manufactured solution. Every term is
 * nonlinear and depends on time, so that no order condition holds by accident.
 */
export function knownProblem(
  form: ProblemForm = 'rhs',
  options: KnownProblemOptions = {},
): KnownProblem {
  check.oneOf(...PROBLEM_FORMS)(form, 'form');
  const { finite } = check;
  const checks = {
    tspan: check.listOf(finite),
    coupling: finite,
    frequency: finite,
    phase: finite,
  };
  check.fields(checks)(options, 'options');
  const { tspan = [0, 1], coupling = 1, frequency = 2, phase = 0.3 } = options;
  const path = createPath(frequency, phase);
  if (form === 'second-order') return secondOrderProblem(coupling, frequency, path, tspan);
  const [u, v] = path.at(tspan[0]);
  if (form === 'wave' || form === 'damped-wave') {
    const terms = waveTerms(form === 'damped-wave', coupling, path);
    return { problem: { tspan, u0: [u], v0: [v], ...terms }, exact: path.at };
  }
  const terms =
    form === 'matrix'
      ? matrixTerms(createFields(coupling)[0], coupling, path)
      : additiveTerms(coupling, path)[form];
  return { problem: { tspan, y0: [u, v], ...terms }, exact: path.at };
}
