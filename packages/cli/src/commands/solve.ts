import { existsSync, readdirSync, statSync } from 'node:fs';
import { constants } from 'node:os';
import { extname, parse } from 'node:path';
import { InputError } from '@gnomon-ode/core';
import {
  formatNumber,
  formatSeconds,
  statisticsFacts,
  type PlotSettings,
} from '@gnomon-ode/study/internal';
import { checkTargets } from '../files/paths.js';
import type { FormatName } from '../files/row-formats.js';
import { EXIT, Failure } from './failure.js';
import {
  inputFiles,
  METHOD_FLAGS,
  optionsFrom,
  SOLVER_FLAGS,
  type ProblemFlags,
  type Sweep,
} from './flags.js';
import { Gauges } from './gauges.js';
import type { OutputRequest, SolveRequest, SolveResult } from './solve-run.js';
import { progressBar, SIGNALS } from './terminal.js';
import { prepareProblem, Thread } from './thread.js';

interface SolveFlags extends ProblemFlags, PlotSettings {
  out?: string;
  format?: FormatName;
  saveAt?: string | number[];
  saveEvery?: number;
  plot?: string;
  checkpoint?: string;
  checkpointEvery?: number;
  resume?: string | true;
  sweep?: Sweep;
  threads?: number;
}

/** npm passes on a signal that the terminal has sent already, so an echo this soon is no new one. */
const ECHO_MILLISECONDS: number = 400;

function formatOf(out: string | undefined): FormatName {
  const extension =
    extname(out ?? '')
      .slice(1)
      .toLowerCase() || 'csv';
  if (extension === 'csv' || extension === 'json' || extension === 'npy') return extension;
  throw new InputError(
    '--out',
    `.${extension} is no format. Use .csv, .json or .npy, or --format.`,
  );
}

function freeName(stem: string): string {
  let name = `${stem}.checkpoint`;
  for (let n = 2; existsSync(name); n++) name = `${stem}-${n}.checkpoint`;
  return name;
}

/** Of the files that `freeName` has given, the one that was written last. */
function latestName(stem: string): string {
  const [latest] = readdirSync('.')
    .filter(
      (name) => name.startsWith(stem) && /^(-\d+)?\.checkpoint$/.test(name.slice(stem.length)),
    )
    .sort((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs);
  if (latest) return latest;
  throw new InputError(
    '--resume',
    `there is no ${stem}.checkpoint here. Name the checkpoint file.`,
  );
}

function outputFrom(file: string, flags: SolveFlags): OutputRequest {
  const { shape, fields, layout, components, phase, logT, logY } = flags;
  const plot = flags.plot ?? (phase && `${parse(file).name}-phase.svg`);
  const out = flags.out === '-' ? undefined : flags.out;
  const format = flags.format ?? formatOf(out);
  if (format === 'npy' && out === undefined) throw new InputError('--format', 'npy needs --out.');
  checkTargets({ '--out': out, '--plot': plot }, inputFiles(file, flags));
  return {
    // Who asks for a plot does not want the terminal filled with rows.
    rows: !(flags.out === undefined && plot !== undefined && process.stdout.isTTY),
    out,
    format,
    plot,
    plotSettings: { shape, fields, layout, components, phase, logT, logY },
  };
}

function requestFrom(file: string, flags: SolveFlags, gauges: Gauges): SolveRequest {
  const output = outputFrom(file, flags);
  const { out, plot } = output;
  const resume =
    flags.resume === true ? (flags.checkpoint ?? latestName(parse(file).name)) : flags.resume;
  const checkpoint = flags.checkpoint ?? resume;
  if (flags.checkpointEvery && !checkpoint) {
    throw new InputError('--checkpoint-every', 'name the file with --checkpoint.');
  }
  checkTargets({ '--checkpoint': checkpoint }, [...inputFiles(file, flags), out, plot]);
  checkTargets({ '--out': out, '--plot': plot }, [resume]);
  return {
    ...output,
    resume,
    checkpoint: checkpoint ?? freeName(parse(file).name),
    checkpointEvery: checkpoint === undefined ? undefined : (flags.checkpointEvery ?? 60),
    gauges: gauges.buffer,
  };
}

/** The first signal asks the run to stop after its step; a second one ends the process. */
function watchSignals(gauges: Gauges): () => NodeJS.Signals | undefined {
  let first: { signal: NodeJS.Signals; at: number } | undefined;
  const onSignal = (signal: NodeJS.Signals): void => {
    if (first === undefined) {
      first = { signal, at: performance.now() };
      gauges.requestStop();
      const hint = '\nWaiting for the step to end. Ctrl-C again stops at once, with no checkpoint.';
      setTimeout(() => console.error(hint), 3 * ECHO_MILLISECONDS).unref();
    } else if (performance.now() - first.at > ECHO_MILLISECONDS) {
      process.off(signal, onSignal);
      process.kill(process.pid, signal);
    }
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);
  return () => first?.signal;
}

function summary({ t, stats, seconds, events }: SolveResult): string {
  const counts = statisticsFacts(stats).map(([label, count]) => `${count} ${label}`);
  if (events > 0) counts.push(`${events} event${events > 1 ? 's' : ''}`);
  return `Reached t = ${formatNumber(t)} in ${formatSeconds(seconds)}: ${counts.join(', ')}.`;
}

export async function solveCommand(file: string, flags: SolveFlags, entry: URL): Promise<number> {
  const options = optionsFrom(flags, [
    ...METHOD_FLAGS,
    ...SOLVER_FLAGS,
    ['--save-at', ''],
    ['--save-every', ''],
  ]);
  const { sweep } = flags;
  if (sweep) {
    const output = outputFrom(file, flags);
    const { sweepCommand } = await import('./sweep.js');
    return sweepCommand(prepareProblem(file, flags, options), output, { ...flags, sweep }, entry);
  }
  const gauges = new Gauges();
  const request = requestFrom(file, flags, gauges);
  const thread = await Thread.start(entry, prepareProblem(file, flags, options));

  const receivedSignal = watchSignals(gauges);
  const rowsOnScreen = request.rows && request.out === undefined && process.stdout.isTTY;
  const bar = await progressBar(!flags.quiet && !rowsOnScreen);
  const timer = setInterval(() => bar.update(gauges.share, `t = ${formatNumber(gauges.t)}`), 100);
  const result = await thread.call('solve', request).finally(() => {
    clearInterval(timer);
    bar.stop();
    thread.terminate();
  });

  if (result.ending === 'reader-left') return EXIT.success;
  if (!flags.quiet) console.error([...result.notes, summary(result)].join('\n'));
  if (result.ending === 'finished') return EXIT.success;
  const advice = `To go on, run the same command with --resume ${JSON.stringify(request.checkpoint)}.`;
  if (result.failure) {
    const { message, exitCode } = result.failure;
    throw new Failure(result.resumable ? `${message}\n${advice}` : message, exitCode);
  }
  console.error(`Interrupted at t = ${formatNumber(result.t)}. ${advice}`);
  // With no signal so far, it was the terminal's closing that stopped the rows.
  return 128 + constants.signals[receivedSignal() ?? 'SIGHUP'];
}
