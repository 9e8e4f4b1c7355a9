import {
  adaptiveForm,
  lastTime,
  pickEntries,
  viewOf,
  viewSampler,
  type ProblemModule,
  type View,
} from '@gnomon-ode/study/internal';
import type { Statistics, VectorSpace, VectorSpaceFactory, Warning } from '@gnomon-ode/core';
import { createIntegrator, type Integrator, type Options } from '@gnomon-ode/gnomon';
import { arenaOf, autoSpace, simdSpace } from '@gnomon-ode/nvector';

/** What a run has done since its last report. */
export interface Progress {
  view: View;
  /** The components that the phase plot starts with. Fields and single curves have none. */
  phase: readonly string[] | undefined;
  /** The end of the time span less its start. */
  span: number;
  share: number;
  seconds: number;
  stats: Statistics;
  simd: boolean;
  warnings: readonly Warning[];
  samples: [t: number, row: Float64Array][];
  /** The end and the size of each step. */
  steps: [t: number, size: number][];
}

const SPACES: ReadonlyMap<string, VectorSpaceFactory> = new Map([
  ['auto', autoSpace],
  ['simd', simdSpace],
]);
const REPORT_MILLISECONDS: number = 80;
/** Of one report. A run of millions of steps would otherwise swamp the page. */
const MOST_POINTS: number = 4000;

function thinned<T>(points: T[]): T[] {
  const stride = Math.ceil(points.length / MOST_POINTS);
  return points.filter((_, i) => i % stride === 0 || i === points.length - 1);
}

/** The curves against time include the components of the phase plot, which is drawn from them. */
function viewsOf({ problem, plot }: ProblemModule): Pick<Progress, 'view' | 'phase'> {
  const view = viewOf(problem, { ...plot, phase: undefined });
  if (plot.phase === undefined) {
    const { kind, names } = view;
    const hasPhase = kind === 'lines' && names.length > 1;
    return { view, phase: hasPhase ? [names[0], names[names.length - 1]] : undefined };
  }
  const pair = viewOf(problem, plot);
  const components = [
    ...new Set([...(view.kind === 'lines' ? view.entries : []), ...pair.entries]),
  ];
  return { view: viewOf(problem, plot, { components }), phase: pair.names };
}

/** A method with no error estimate runs with step doubling, unless its step is fixed. */
export function runnableMethod(options: Options): Options['method'] {
  const { method, fixedStep } = options;
  const adaptive = typeof method === 'string' && fixedStep === undefined;
  return adaptive ? adaptiveForm(method, options) : method;
}

/** Solves to the end, and reports as it goes and when it stops, for whatever reason. */
export function solveLive(module: ProblemModule, report: (progress: Progress) => void): void {
  const { problem, options } = module;
  const { vectors = 'auto' } = options;
  const [samples, steps]: [Progress['samples'], Progress['steps']] = [[], []];
  const start = performance.now();
  let [lastReport, simd] = [start, false];

  const send = (): void => {
    const [from, to] = problem.tspan;
    lastReport = performance.now();
    report({
      view,
      phase,
      span: to - from,
      share: (integrator.t - from) / (to - from) || 0,
      seconds: (lastReport - start) / 1000,
      stats: integrator.stats,
      simd,
      warnings: integrator.warnings,
      samples: thinned(samples.splice(0)),
      steps: thinned(steps.splice(0)),
    });
  };
  const onStep: Options['onStep'] = (...step) => {
    const [t] = step;
    options.onStep?.(...step);
    steps.push([t, Math.abs(t - previous)]);
    previous = t;
    sampler.sample(integrator);
    if (performance.now() - lastReport > REPORT_MILLISECONDS) send();
  };

  // Where a browser has no WebAssembly SIMD, asking for it gives plain vectors.
  const makeSpace = typeof vectors === 'string' ? SPACES.get(vectors) : vectors;
  const watchedSpace = (length: number): VectorSpace => {
    const space = (makeSpace as VectorSpaceFactory)(length);
    simd = arenaOf(space) !== undefined;
    return space;
  };

  const integrator: Integrator = createIntegrator(problem, {
    ...options,
    method: runnableMethod(options),
    vectors: makeSpace ? watchedSpace : vectors,
    onStep,
  });
  const { view, phase } = viewsOf(module);
  // A phase plot needs more points to look smooth.
  const sampler = viewSampler(phase ? { ...view, kind: 'phase' } : view, problem.tspan, (t, y) =>
    samples.push([t, pickEntries(view, y)]),
  );
  let previous = integrator.t;
  try {
    sampler.sample(integrator);
    integrator.advanceTo(lastTime(problem));
  } finally {
    send();
  }
}
