import { availableParallelism, constants } from 'node:os';
import { parse } from 'node:path';
import { formatCount, formatNumber, formatSeconds } from '@gnomon-ode/study/internal';
import type { ProblemSource } from '../files/load.js';
import { writeOutput } from '../files/paths.js';
import { ReaderLeft, RowFile } from '../files/row-file.js';
import { rowFormat } from '../files/row-formats.js';
import { EXIT, Failure, toFailure } from './failure.js';
import type { Sweep } from './flags.js';
import type { OutputRequest } from './solve-run.js';
import type { Member, MemberResult } from './sweep-run.js';
import { progressBar, SIGNALS, warningText } from './terminal.js';
import { Thread } from './thread.js';

type Outcome = MemberResult | Failure;

/** Runs the members on a pool of threads, and hands over their outcomes in order. */
async function runInOrder(
  threads: readonly Thread[],
  members: readonly Member[],
  take: (outcome: Outcome, member: Member) => void,
): Promise<void> {
  const waiting = new Map<number, Outcome>();
  let [started, taken] = [0, 0];
  const serve = async (thread: Thread): Promise<void> => {
    while (started < members.length) {
      const index = started++;
      const outcome = await thread.call('member', members[index]).catch(toFailure);
      if (!thread.running) throw outcome;
      waiting.set(index, outcome);
      for (let next; (next = waiting.get(taken)); waiting.delete(taken++))
        take(next, members[taken]);
    }
  };
  await Promise.all(threads.map(serve));
}

/** Collects a sweep's table and curves. No file is touched before a run has succeeded. */
class SweepOutput {
  readonly failures: Failure[] = [];
  finished: number = 0;
  steps: number = 0;
  private file: RowFile | undefined;
  private size: number | undefined;
  private readonly curves: (NonNullable<MemberResult['drawn']> & { value: number })[] = [];

  constructor(private readonly request: OutputRequest) {}

  add(outcome: Outcome, { name, value }: Member): void {
    const label = `${name} = ${formatNumber(value)}`;
    const fail = ({ message, exitCode }: Failure): void => {
      this.failures.push(new Failure(`${label}: ${message}`, exitCode));
    };
    if (outcome instanceof Failure) return fail(outcome);
    const { names, rows, steps, warnings, drawn } = outcome;
    if (names.length !== (this.size ??= names.length)) {
      return fail(
        new Failure('its state differs in size from that of the first run.', EXIT.refused),
      );
    }
    for (const warning of warnings) console.error(warningText(warning, label));
    const { out, format } = this.request;
    if (this.request.rows) this.file ??= new RowFile(out, rowFormat(format, [name, 't', ...names]));
    for (const row of rows) this.file?.add(value, row);
    this.file?.flush();
    if (drawn) this.curves.push({ ...drawn, value });
    this.finished++;
    this.steps += steps;
  }

  async close(complete: boolean, title: string, { name, log }: Sweep): Promise<void> {
    this.file?.close({ complete });
    const { plot } = this.request;
    if (plot === undefined || this.curves.length === 0) return;
    const { sweepPlot } = await import('@gnomon-ode/plots/internal');
    writeOutput(
      plot,
      sweepPlot(this.curves[0].view, this.curves, { title, parameter: { label: name, log } }),
    );
  }
}

function failureOf(failures: readonly Failure[], runs: number): Failure {
  const [{ message, exitCode }] = failures;
  if (failures.length === runs && exitCode === EXIT.refused) return new Failure(message, exitCode);
  const reasons = failures.slice(0, 10).map((each) => `\n  ${each.message}`);
  return new Failure(`${failures.length} of ${runs} runs failed.${reasons.join('')}`, EXIT.failed);
}

export async function sweepCommand(
  source: Promise<ProblemSource>,
  request: OutputRequest,
  flags: { sweep: Sweep; threads?: number; quiet?: boolean },
  entry: URL,
): Promise<number> {
  const { sweep, quiet } = flags;
  const { plot, plotSettings } = request;
  const members = sweep.values.map((value): Member => ({
    name: sweep.name,
    value,
    plotSettings: plot === undefined ? undefined : plotSettings,
  }));
  const count = Math.min(flags.threads ?? availableParallelism(), members.length);
  const threads = await Thread.startMany(count, entry, source);
  const output = new SweepOutput(request);
  const bar = await progressBar(
    !quiet && !(request.rows && request.out === undefined && process.stdout.isTTY),
  );
  const start = performance.now();
  const signalled = new Promise<NodeJS.Signals>((resolve) => {
    for (const signal of SIGNALS) process.once(signal, resolve);
  });
  const running = runInOrder(threads, members, (outcome, member) => {
    output.add(outcome, member);
    const done = output.finished + output.failures.length;
    bar.update(done / members.length, `${done} of ${members.length} runs`);
  });
  try {
    const signal = await Promise.race([running, signalled]).finally(() => {
      bar.stop();
      for (const thread of threads) thread.terminate();
    });
    const seconds = formatSeconds((performance.now() - start) / 1000);
    await output.close(output.finished === members.length, parse((await source).file).name, sweep);
    if (signal) {
      console.error(`Interrupted after ${output.finished} of ${members.length} runs.`);
      return 128 + constants.signals[signal];
    }
    if (output.failures.length > 0) throw failureOf(output.failures, members.length);
    const written = [request.out, plot].filter((path) => path !== undefined);
    const notes = written.length > 0 ? `Wrote ${written.join(' and ')}.\n` : '';
    if (!quiet)
      console.error(
        `${notes}Solved for ${members.length} values of ${sweep.name} in ${seconds}: ${formatCount(output.steps)} steps.`,
      );
  } catch (error) {
    if (!(error instanceof ReaderLeft)) throw error;
  }
  return EXIT.success;
}
