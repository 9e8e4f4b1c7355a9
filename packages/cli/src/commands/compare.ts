import { basename, parse } from 'node:path';
import {
  compareMethods,
  rankingNotes,
  rankingTable,
  TrialRunner,
  type Comparison,
  type ComparisonPlan,
  type Survey,
} from '@gnomon-ode/study/internal';
import { parseMethodFile } from '@gnomon-ode/tableaus';
import { checkTargets, isMethodFile, readInput, writeOutput } from '../files/paths.js';
import { EXIT, Failure } from './failure.js';
import { inputFiles, optionsFrom, SOLVER_FLAGS, type ProblemFlags } from './flags.js';
import { checkMethodName, inFamilies } from './methods.js';
import { layOut, print, progressBar } from './terminal.js';
import { prepareProblem, Thread } from './thread.js';

interface CompareFlags extends ProblemFlags {
  methods?: string[];
  family?: string[];
  all?: boolean;
  rtol?: number;
  timeLimit?: number;
  plot?: string | false;
  json?: boolean;
}

function chooseMethods(
  { methods, shortlist }: Survey,
  flags: CompareFlags,
): ComparisonPlan['methods'] {
  const listed = flags.all || flags.family ? inFamilies(methods, flags.family) : [];
  const asked = new Set([...(flags.methods ?? []), ...listed.map(({ name }) => name)]);
  return [...(asked.size > 0 ? asked : shortlist)].map((name) => {
    const family = methods.find((method) => method.name === name)?.family;
    if (family !== undefined) return { name, family, method: name };
    if (!isMethodFile(name)) checkMethodName(name, methods, '--methods');
    const method = parseMethodFile(readInput(name), { fileName: name });
    return { name: basename(name), family: 'file', method };
  });
}

async function compare(file: string, flags: CompareFlags, entry: URL): Promise<Comparison> {
  const source = prepareProblem(file, flags, optionsFrom(flags, SOLVER_FLAGS));
  const runner = new TrialRunner(async () => {
    const thread = await Thread.start(
      entry,
      source.then((each) => ({ ...each, told: true })),
    );
    return { run: (trial) => thread.call('trial', trial), terminate: () => thread.terminate() };
  });
  const scout = await Thread.start(entry, source);
  const survey = await scout.call('survey', undefined).finally(() => scout.terminate());
  const methods = chooseMethods(survey, flags);
  const bar = await progressBar(!flags.quiet);
  try {
    return await compareMethods({
      methods,
      rtol: flags.rtol ?? survey.rtol,
      atol: survey.atol,
      timeLimit: flags.timeLimit,
      run: runner.run,
      onProgress: bar.update,
    });
  } finally {
    bar.stop();
    runner.stop();
  }
}

export async function compareCommand(
  file: string,
  flags: CompareFlags,
  entry: URL,
): Promise<number> {
  const { name } = parse(file);
  const plot = flags.plot === false ? undefined : (flags.plot ?? `${name}-compare.svg`);
  checkTargets({ '--plot': plot }, inputFiles(file, flags));
  const comparison = await compare(file, flags, entry);
  if (comparison.methods.every(({ runs }) => runs.length === 0)) {
    const reasons = comparison.methods.map((each) => `\n  ${each.name}: ${each.setback?.reason}`);
    const refused = comparison.methods.every(({ setback }) => setback?.status === 'refused');
    const message = `no method finished a run.${reasons.slice(0, 5).join('')}`;
    throw new Failure(message, refused ? EXIT.refused : EXIT.failed);
  }
  print(flags.json ? JSON.stringify(comparison, null, 2) : layOut(rankingTable(comparison)));
  const notes = rankingNotes(comparison);
  if (!(flags.all ?? flags.family ?? flags.methods)) {
    notes.push('These are the leading methods of each family; --all runs every one.');
  }
  if (plot !== undefined) {
    const { workPrecisionPlot } = await import('@gnomon-ode/plots/internal');
    const title = `Work and precision: ${name}`;
    writeOutput(plot, workPrecisionPlot(comparison, { title, width: 800, height: 500 }));
    notes.push(`Wrote ${plot}.`);
  }
  if (!flags.quiet) console.error(`\n${notes.join('\n')}`);
  return EXIT.success;
}
