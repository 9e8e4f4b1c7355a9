import {
  adaptiveForm,
  pickEntries,
  viewOf,
  viewSampler,
  type ProblemModule,
  type View,
} from '@gnomon-ode/cli';
import type { Statistics } from '@gnomon-ode/core';
import { createIntegrator, type Integrator, type Options } from '@gnomon-ode/gnomon';

/** What a run has done since its last report. */
export interface Progress {
  view: View;
  share: number;
  seconds: number;
  stats: Statistics;
  simd: boolean;
  samples: [t: number, row: Float64Array][];
  /** The end and the size of each step. */
  steps: [t: number, size: number][];
}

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
  const { method, fixedStep } = options;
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
      samples: thinned(samples.splice(0)),
      steps: thinned(steps.splice(0)),
    });
  };
  const onStep: Options['onStep'] = (t, y) => {
    options.onStep?.(t, y);
    // SIMD vectors are views on a WebAssembly memory.
    simd = y.buffer?.byteLength > y.byteLength;
    steps.push([t, Math.abs(t - previous)]);
    previous = t;
    sampler.sample(integrator);
    if (performance.now() - lastReport > REPORT_MILLISECONDS) send();
  };

  const adaptive = typeof method === 'string' && fixedStep === undefined;
  const integrator: Integrator = createIntegrator(problem, {
    ...options,
    method: adaptive ? adaptiveForm(method, options) : method,
    onStep,
  });
  const view = viewOf(problem, module.plot);
  const sampler = viewSampler(view, problem.tspan, (t, y) =>
    samples.push([t, pickEntries(view, y)]),
  );
  let previous = integrator.t;
  try {
    sampler.sample(integrator);
    integrator.advanceTo(problem.tspan[1]);
  } finally {
    send();
  }
}
