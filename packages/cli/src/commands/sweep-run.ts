import { InputError, type Warning } from '@gnomon-ode/core';
import { createIntegrator, type Integrator } from '@gnomon-ode/gnomon';
import {
  lastTime,
  namesOf,
  pickEntries,
  rowSampler,
  setParam,
  Trace,
  viewOf,
  viewSampler,
  type PlotSettings,
  type ProblemModule,
  type View,
} from '@gnomon-ode/study/internal';
import { withStart, type ProblemSource } from '../files/load.js';

/** One run of a sweep. */
export interface Member {
  name: string;
  value: number;
  /** Without them, nothing is kept for a plot. */
  plotSettings: PlotSettings | undefined;
}

export interface MemberResult {
  names: readonly string[];
  /** Each is t and then the state. */
  rows: Float64Array[];
  steps: number;
  warnings: Warning[];
  drawn: { view: View; t: number[]; rows: Float64Array[] } | undefined;
}

/** A member's rows are held in memory until it is their turn in the table. */
const MOST_NUMBERS: number = 2e7;
const MOST_DRAWN_ROWS: number = 5000;

function linesOf(module: ProblemModule, settings: PlotSettings): View {
  const view = viewOf(module.problem, module.plot, settings);
  if (view.kind === 'lines' || view.kind === 'phase') return view;
  throw new InputError('--sweep', 'it cannot draw a field. Choose lines with --components.');
}

export function runMember(
  base: ProblemModule,
  source: ProblemSource,
  member: Member,
): MemberResult {
  const changed = { ...base, problem: setParam(base.problem, member.name, `${member.value}`) };
  const module = withStart(changed, source);
  const { problem, options } = module;
  const view = member.plotSettings && linesOf(module, member.plotSettings);
  const [rows, trace] = [[] as Float64Array[], new Trace(MOST_DRAWN_ROWS)];
  const addRow = (t: number, y: Float64Array): void => {
    const row = new Float64Array(1 + y.length).fill(t);
    row.set(y, 1);
    if (rows.push(row) * (row.length + 20) < MOST_NUMBERS) return;
    throw new InputError('--sweep', 'one run has too many rows to hold. Ask for fewer.');
  };
  const { saveEvery, saveAt = saveEvery === undefined ? 'end' : undefined } = options;
  const saved = rowSampler(problem.tspan, { saveAt, saveEvery }, addRow);
  const samplers = [saved.sampler];
  if (view)
    samplers.push(viewSampler(view, problem.tspan, (t, y) => trace.add(t, pickEntries(view, y))));
  const sample = (): void => samplers.forEach((sampler) => sampler.sample(integrator));
  const integrator: Integrator = createIntegrator(problem, {
    ...options,
    onWarning: options.onWarning ?? (() => {}),
    onStep(...step) {
      options.onStep?.(...step);
      sample();
    },
  });
  try {
    sample();
    integrator.advanceTo(lastTime(problem));
    if (saved.saveAt === 'end') addRow(integrator.t, integrator.y);
    const { stats, warnings } = integrator;
    const drawn = view && { view, t: trace.t, rows: trace.rows };
    return { names: namesOf(problem), rows, steps: stats.steps, warnings: [...warnings], drawn };
  } finally {
    integrator.dispose();
  }
}
