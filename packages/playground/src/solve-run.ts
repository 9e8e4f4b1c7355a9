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

/** Solves to the end, and reports as it goes and when it stops, for whatever reason. */
export function solveLive(module: ProblemModule, report: (progress: Progress) => void): void {
  const { problem, options } = module;
  const { method, fixedStep, vectors = 'auto' } = options;
  const [samples, steps]: [Progress['samples'], Progress['steps']] = [[], []];
  const start = performance.now();
  let [lastReport, simd] = [start, false];

  const send = (): void => {
    const [from, to] = problem.tspan;
    lastReport = performance.now();
    report({
      view,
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

  const adaptive = typeof method === 'string' && fixedStep === undefined;
  const integrator: Integrator = createIntegrator(problem, {
    ...options,
    method: adaptive ? adaptiveForm(method, options) : method,
    vectors: makeSpace ? watchedSpace : vectors,
    onStep,
  });
  const view = viewOf(problem, module.plot);
  const sampler = viewSampler(view, problem.tspan, (t, y) =>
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
