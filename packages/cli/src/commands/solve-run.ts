import { existsSync } from 'node:fs';
import { parse } from 'node:path';
import { isatty } from 'node:tty';
import { InputError, IntegrationError, type Statistics, type Warning } from '@gnomon-ode/core';
import {
  createIntegrator,
  restoreIntegrator,
  type Integrator,
  type Options,
} from '@gnomon-ode/gnomon';
import { writeCheckpointFile } from '@gnomon-ode/gnomon/node';
import {
  lastTime,
  namesOf,
  pickEntries,
  rowSampler,
  Trace,
  viewOf,
  viewSampler,
  type PlotSettings,
  type ProblemModule,
  type RowSink,
  type Sampler,
  type View,
} from '@gnomon-ode/study/internal';
import { explain, type ProblemSource } from '../files/load.js';
import { readCheckpoint, writeOutput } from '../files/paths.js';
import { ReaderLeft, RowFile } from '../files/row-file.js';
import { rowFormat, type FormatName } from '../files/row-formats.js';
import { Gauges } from './gauges.js';
import { warningText } from './terminal.js';

export interface OutputRequest {
  /** Whether rows are written at all. Without `out` they go to standard output. */
  rows: boolean;
  out: string | undefined;
  format: FormatName;
  plot: string | undefined;
  plotSettings: PlotSettings;
}

export interface SolveRequest extends OutputRequest {
  resume: string | undefined;
  checkpoint: string;
  /** In seconds. Without it, only an interruption leaves a checkpoint. */
  checkpointEvery: number | undefined;
  gauges: SharedArrayBuffer;
}

export interface SolveResult {
  ending: 'finished' | 'interrupted' | 'failed' | 'reader-left';
  failure?: { message: string; exitCode: number };
  /** Whether the checkpoint is of the state at `t`. */
  resumable: boolean;
  t: number;
  seconds: number;
  events: number;
  stats: Statistics;
  notes: string[];
}

class Interrupted extends Error {}

const FLUSH_MILLISECONDS: number = 200;

/** One run of `solve`. No file is touched before a first step has shown that the input is sound. */
class SolveRun {
  private readonly integrator: Integrator;
  private readonly gauges: Gauges;
  private readonly file: RowFile | undefined;
  private readonly view: View | undefined;
  private readonly trace: Trace = new Trace();
  private readonly rowSampler: Sampler;
  private readonly plotSampler: Sampler | undefined;
  private readonly saveAt: Options['saveAt'];
  private stepped: boolean = false;
  private nextFlush: number = 0;
  private nextCheckpoint: number = 0;

  constructor(
    private readonly module: ProblemModule,
    private readonly request: SolveRequest,
  ) {
    const { problem } = module;
    const { resume } = request;
    const saved = rowSampler(problem.tspan, module.options, (t, y) => this.file?.add(t, y));
    const options: Options = {
      ...module.options,
      onStep: (...step) => this.afterStep(step),
      onWarning: (warning) => this.warn(warning),
    };
    this.integrator = resume
      ? restoreIntegrator(problem, readCheckpoint(resume), options)
      : createIntegrator(problem, options);
    if (!resume) this.refuseToRestart({ ...options, onWarning: () => {} });
    this.gauges = new Gauges(request.gauges);
    this.saveAt = saved.saveAt;
    this.rowSampler = saved.sampler;
    const format = rowFormat(request.format, ['t', ...namesOf(problem)]);
    this.file = request.rows ? new RowFile(request.out, format) : undefined;
    if (request.plot === undefined) return;
    this.view = viewOf(problem, module.plot, request.plotSettings);
    if (this.view.kind !== 'field')
      this.plotSampler = viewSampler(this.view, problem.tspan, this.draw);
  }

  async run(source: ProblemSource): Promise<SolveResult> {
    const { integrator, request } = this;
    if (request.resume) this.rejoin();
    else this.sample();
    const start = performance.now();
    const outcome = this.advance(source);
    const seconds = (performance.now() - start) / 1000;
    const { t, stats, events, warnings } = integrator;
    if (this.saveAt === 'end' && outcome.ending === 'finished') this.file?.add(t, integrator.y);
    try {
      if (outcome.resumable) this.saveCheckpoint();
      this.file?.close({ complete: outcome.ending === 'finished', events, stats, warnings });
    } catch (error) {
      if (!(error instanceof ReaderLeft)) throw error;
    }
    if (outcome.ending !== 'reader-left') await this.plot(parse(source.file).name);
    const written = [request.out, request.plot].filter((path) => path !== undefined);
    const notes = written.length > 0 ? [`Wrote ${written.join(' and ')}.`] : [];
    if (request.resume) notes.unshift(`Resumed from ${request.resume}.`);
    return { ...outcome, t, seconds, events: events.length, stats, notes };
  }

  /** A forgotten `--resume` must not cost the hours that a checkpoint holds. */
  private refuseToRestart(options: Options): void {
    const { checkpoint } = this.request;
    if (!existsSync(checkpoint)) return;
    let earlier: Integrator;
    try {
      earlier = restoreIntegrator(this.module.problem, readCheckpoint(checkpoint), options);
    } catch (error) {
      if (error instanceof InputError) return;
      throw error;
    }
    const { t, done } = earlier;
    earlier.dispose();
    if (done) return;
    const reason = `it holds this run, unfinished at t = ${t}. Add --resume, or remove it.`;
    throw new InputError(checkpoint, reason);
  }

  /** Finds the checkpoint's place in the output, whose rows so far go into the plot too. */
  private rejoin(): void {
    const { t, y } = this.integrator;
    const [start, end] = this.module.problem.tspan;
    const lastListed = this.rowSampler.skipTo(t);
    const last = this.saveAt === 'steps' ? { t, y } : { t: lastListed };
    const precedes = (time: number): boolean =>
      this.saveAt !== 'end' && (t - time) * (end - start) >= 0;
    this.file?.resume(precedes, last, this.plotSampler ? this.draw : () => {});
    this.plotSampler?.skipTo(t);
    this.plotSampler?.sample(this.integrator);
  }

  private advance(source: ProblemSource): Pick<SolveResult, 'ending' | 'failure' | 'resumable'> {
    const wanted = this.request.checkpointEvery !== undefined;
    try {
      this.integrator.advanceTo(lastTime(this.module.problem));
      return { ending: 'finished', resumable: wanted };
    } catch (error) {
      if (error instanceof Interrupted) return { ending: 'interrupted', resumable: true };
      if (error instanceof ReaderLeft) return { ending: 'reader-left', resumable: false };
      const code = error instanceof IntegrationError ? error.code : undefined;
      if (!this.stepped && code === undefined) throw error;
      const { message, exitCode } = explain(error, source);
      const resumable = wanted && code === 'max-steps';
      return { ending: 'failed', failure: { message, exitCode }, resumable };
    }
  }

  /** `--quiet` does not hide warnings. */
  private warn(warning: Warning): void {
    // A progress bar may hold the line.
    console.error(`${isatty(2) ? '\r\x1b[K' : ''}${warningText(warning)}`);
    this.module.options.onWarning?.(warning);
  }

  private readonly draw: RowSink = (t, y) => {
    if (this.view) this.trace.add(t, pickEntries(this.view, y));
  };

  private sample(): void {
    this.rowSampler.sample(this.integrator);
    this.plotSampler?.sample(this.integrator);
  }

  private afterStep(step: Parameters<NonNullable<Options['onStep']>>): void {
    const [t] = step;
    const { problem, options } = this.module;
    const { checkpointEvery } = this.request;
    options.onStep?.(...step);
    this.stepped = true;
    this.file?.open();
    this.sample();
    this.gauges.report(t, problem.tspan);
    const mustStop = this.gauges.stopRequested || this.file?.terminalClosed;
    if (mustStop && !this.integrator.done) throw new Interrupted();
    const now = performance.now();
    if (now >= this.nextFlush) {
      this.file?.flush();
      this.nextFlush = now + FLUSH_MILLISECONDS;
    }
    if (checkpointEvery !== undefined && now >= this.nextCheckpoint) {
      this.saveCheckpoint();
      this.nextCheckpoint = performance.now() + 1000 * checkpointEvery;
    }
  }

  /** The rows reach the disk first, so that the output is never behind a checkpoint. */
  private saveCheckpoint(): void {
    this.file?.sync();
    writeCheckpointFile(this.request.checkpoint, this.integrator.checkpoint());
  }

  private async plot(title: string): Promise<void> {
    const { view, request, integrator } = this;
    if (view === undefined || request.plot === undefined) return;
    if (view.kind === 'field') this.draw(integrator.t, integrator.y);
    const { solutionPlot } = await import('@gnomon-ode/plots/internal');
    writeOutput(request.plot, solutionPlot(view, this.trace, { title }));
  }
}

export function runSolve(
  module: ProblemModule,
  source: ProblemSource,
  request: SolveRequest,
): Promise<SolveResult> {
  return new SolveRun(module, request).run(source);
}
