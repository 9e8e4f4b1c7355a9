import { InputError, type Problem } from '@gnomon-ode/core';
import { suggestNames } from '@gnomon-ode/core/internal';
import { evenTimes } from '@gnomon-ode/integrator/internal';
import { checkPlotSettings, mergeOptions, namesOf, type PlotSettings } from './problem-module.js';
import { Sampler, type RowSink } from './sampler.js';

/** Which entries of the state are drawn, and how. */
export interface View {
  /** `history` is a field in one dimension against time; `field` is one in two. */
  kind: 'lines' | 'phase' | 'history' | 'field';
  /** One for each line or field. */
  names: readonly string[];
  /** The entries of the state, field after field. */
  entries: number[];
  /** The cells that are drawn, along each dimension. */
  shape: readonly number[];
  /** The cells that there are. */
  extent: readonly number[];
  logT: boolean;
  logY: boolean;
}

const MOST_LINES: number = 10;
const MOST_FIELDS: number = 12;
/** Along one side of a heat map; there are no more pixels. */
const MOST_CELLS: number = 500;
const MOST_ROWS: number = 100_000;
const MOST_VALUES: number = 4_000_000;
/** The evenly spaced times at which each kind of view is sampled. */
const SAMPLES = { lines: 1000, phase: 3000, history: 1000, field: 120 } as const;

function range(length: number): number[] {
  return Array.from({ length }, (_, i) => i);
}

function entryOf(component: string | number, names: readonly string[]): number {
  const named = names.indexOf(component as string);
  const index = named < 0 && /^\d+$/.test(`${component}`) ? Number(component) : named;
  if (index >= 0 && index < names.length) return index;
  const advice = suggestNames(`${component}`, names.slice(0, 1000));
  throw new InputError('components', `there is no component "${component}". ${advice}`);
}

function fieldView(
  problem: Problem,
  size: number,
  settings: PlotSettings,
): Omit<View, 'logT' | 'logY'> {
  const isWave = problem.u0 !== undefined;
  const perCell = settings.fields?.length ?? problem.cellSize ?? (isWave ? 2 : 1);
  const extent = settings.shape ?? [size % perCell === 0 ? size / perCell : size];
  const [columns, rows = 1] = extent;
  const count = size / (columns * rows);
  if (!Number.isInteger(count)) {
    throw new InputError('shape', `${size} unknowns do not fill ${extent.join(' by ')} cells.`);
  }
  const names =
    settings.fields ??
    (isWave && count === 2
      ? ['u', 'v']
      : range(count).map((k) => (count > 1 ? `field ${k}` : 'y')));
  if (names.length !== count) {
    throw new InputError('fields', `it has ${names.length} names for ${count} fields.`);
  }
  const inBlocks = (settings.layout ?? (isWave ? 'blocks' : 'interleaved')) === 'blocks';
  const shape = extent.map((cells) => Math.min(cells, MOST_CELLS));
  const [xs, ys = [0]] = shape.map((drawn, axis) =>
    range(drawn).map((i) => Math.floor(((i + 0.5) * extent[axis]) / drawn)),
  );
  const cells = ys.flatMap((j) => xs.map((i) => j * columns + i));
  const entries = range(Math.min(count, MOST_FIELDS)).flatMap((field) =>
    cells.map((cell) => (inBlocks ? field * columns * rows + cell : cell * count + field)),
  );
  const kind = extent.length === 1 ? 'history' : 'field';
  return { kind, names: names.slice(0, MOST_FIELDS), entries, shape, extent };
}

/** A flag that asks for one kind of plot overrules the file's choice, and a new shape its names. */
function overruled(own: PlotSettings, flags: PlotSettings): PlotSettings {
  const base = { ...own };
  if (flags.shape || flags.components) base.phase = undefined;
  if (flags.shape) base.components = base.fields = undefined;
  return mergeOptions(base, flags);
}

/** Lines for a few components, or for named ones; otherwise a heat map of each field. */
export function viewOf(problem: Problem, own: PlotSettings, flags: PlotSettings = {}): View {
  const settings = overruled(own, flags);
  checkPlotSettings(settings);
  const { phase, components = phase, shape, logT = false, logY = false } = settings;
  if (logT && !(Math.min(...problem.tspan) >= 0 && Math.max(...problem.tspan) > 0)) {
    throw new InputError('logT', 'a logarithmic time axis needs a span of positive times.');
  }
  const all = namesOf(problem);
  const few = all.length <= (problem.names ? 2 : 1) * MOST_LINES;
  if (!components && (shape || !few)) {
    return { ...fieldView(problem, all.length, settings), logT, logY };
  }
  const entries = (phase ?? components)?.map((each) => entryOf(each, all)) ?? range(all.length);
  const names = entries.map((entry) => all[entry]);
  return { kind: phase ? 'phase' : 'lines', names, entries, shape: [], extent: [], logT, logY };
}

export function pickEntries({ entries }: View, y: Float64Array): Float64Array {
  const picked = new Float64Array(entries.length);
  for (let i = 0; i < picked.length; i++) picked[i] = y[entries[i]];
  return picked;
}

/** Steps alone would draw a high-order method's solution as a polygon, so it looks between them. */
export function viewSampler(view: View, tspan: readonly number[], sink: RowSink): Sampler {
  const span = Math.abs(tspan[1] - tspan[0]);
  if (span === 0 || span === Infinity) return new Sampler(tspan, [], true, sink);
  const times = evenTimes(tspan, span / SAMPLES[view.kind]);
  return new Sampler(tspan, times, view.kind !== 'field', sink);
}

/** Rows in bounded memory: when it is full, every other one goes. The latest always stays. */
export class Trace {
  t: number[] = [];
  rows: Float64Array[] = [];
  private stride: number = 1;
  private count: number = 0;

  constructor(private readonly mostRows: number = MOST_ROWS) {}

  add(t: number, row: Float64Array): void {
    if (this.count++ > 0 && (this.count - 2) % this.stride !== 0) {
      this.t.pop();
      this.rows.pop();
    }
    const capacity = Math.max(2, Math.min(this.mostRows, MOST_VALUES / row.length));
    if (this.t.length >= capacity) {
      this.t = this.t.filter((_, i) => i % 2 === 0);
      this.rows = this.rows.filter((_, i) => i % 2 === 0);
      this.stride *= 2;
    }
    this.t.push(t);
    this.rows.push(row);
  }
}
