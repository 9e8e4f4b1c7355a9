import { InputError, type Problem } from '@gnomon-ode/core';
import { check, isList, isRecord, type Check, type Checks } from '@gnomon-ode/core/internal';
import type { Options } from '@gnomon-ode/gnomon';

/** How a solution is drawn. A problem file may export one as `plot`. */
export interface PlotSettings {
  /** The cells of a field along x, and along y if it has two dimensions. x varies fastest. */
  shape?: readonly number[];
  /** The name of each field. */
  fields?: readonly string[];
  /** Whether the fields of a cell are neighbours in the state, or each field is one block. */
  layout?: 'interleaved' | 'blocks';
  /** The components to draw as lines, by name or position. */
  components?: readonly (string | number)[];
  /** Two components, to draw the second against the first. */
  phase?: readonly (string | number)[];
  logT?: boolean;
  logY?: boolean;
}

/** The exports of a problem file. */
export interface ProblemModule {
  problem: Problem;
  options: Options;
  plot: PlotSettings;
  exact: ((t: number) => ArrayLike<number>) | undefined;
}

const checkComponents: Check = check.listOf(
  check.expecting('a name or a position', (x) => /^(string|number)$/.test(typeof x)),
);

const plotChecks: Checks<PlotSettings> = {
  shape: (value, field) => {
    check.listOf(check.count)(value, field);
    check.expecting('one or two sizes', (x) => isList(x) && [1, 2].includes(x.length))(
      value,
      field,
    );
  },
  fields: check.listOf(check.text),
  layout: check.oneOf('interleaved', 'blocks'),
  components: checkComponents,
  phase: (value, field) => {
    checkComponents(value, field);
    check.expecting('two components', (x) => isList(x) && x.length === 2)(value, field);
  },
  logT: check.boolean,
  logY: check.boolean,
};

export function checkPlotSettings(settings: unknown): void {
  check.fields(plotChecks)(settings, 'plot');
}

export function readModule(exports: Record<string, unknown>, file: string): ProblemModule {
  const { default: problem, options = {}, plot = {}, exact } = exports;
  if (problem === undefined) {
    const example = 'export default { y0: [1], tspan: [0, 1], rhs: (t, y, ydot) => { ... } }';
    throw new InputError(file, `it has no default export. Write: ${example}`);
  }
  check.expecting('a problem as its default export', isRecord)(problem, file);
  check.expecting('an object', isRecord)(options, 'options');
  checkPlotSettings(plot);
  if (exact !== undefined) check.callback(exact, 'exact');
  return { problem, options, plot, exact } as ProblemModule;
}

/** The library checks the problem later, so this takes what it finds. */
function sizeOf({ y0, u0, v0 }: Problem): number {
  return y0?.length ?? (u0?.length ?? 0) + (v0?.length ?? 0);
}

export function namesOf(problem: Problem): readonly string[] {
  const count = (letter: string, length: number): string[] =>
    Array.from({ length }, (_, i) => letter + i);
  const { names, u0, v0 } = problem;
  if (Array.isArray(names)) return names;
  return u0 && v0
    ? [...count('u', u0.length), ...count('v', v0.length)]
    : count('y', sizeOf(problem));
}

/** `base` with `changes` on top, through nested groups such as `fast`. A method is one value. */
export function mergeOptions<T extends object>(base: T, changes: object): T {
  const merged = { ...base } as Record<string, unknown>;
  for (const [key, value] of Object.entries(changes)) {
    const old = merged[key];
    const nested = key !== 'method' && isRecord(value) && typeof old === 'object' && old !== null;
    if (value !== undefined) merged[key] = nested ? mergeOptions(old, value) : value;
    if (nested && Array.isArray(old)) merged[key] = Object.assign([], merged[key]);
  }
  return merged as T;
}

/** The time to give `advanceTo`, which takes only finite ones, so that a run goes to its end. */
export function lastTime({ tspan: [, end] }: Problem): number {
  return Number.isFinite(end) ? end : Math.sign(end) * Number.MAX_VALUE;
}
