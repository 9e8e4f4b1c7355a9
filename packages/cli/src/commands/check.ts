import { basename } from 'node:path';
import { InputError } from '@gnomon-ode/core';
import { getMethod, listMethods } from '@gnomon-ode/gnomon';
import { readTable, reportOn } from '@gnomon-ode/study/internal';
import { checkTargets, isMethodFile, readInput, writeOutput } from '../files/paths.js';
import { EXIT, Failure } from './failure.js';
import { checkMethodName } from './methods.js';
import { layOut, print } from './terminal.js';

interface CheckFlags {
  json?: boolean;
  plot?: string;
  tolerance?: number;
}

function findTable(source: string): ReturnType<typeof readTable> {
  if (isMethodFile(source)) return readTable(readInput(source), source);
  checkMethodName(source, listMethods(), 'table');
  const { table } = getMethod(source);
  if (table === undefined) throw new InputError(source, 'this method has no table to analyse.');
  return { table };
}

export async function checkCommand(source: string, flags: CheckFlags): Promise<void> {
  checkTargets({ '--plot': flags.plot }, [source]);
  const { table, fault } = findTable(source);
  const { order, facts, violations, unlisted, hasStability } = reportOn(table, flags.tolerance);
  if (flags.json) print(JSON.stringify(order, null, 2));
  else {
    print(layOut({ columns: [], rows: facts, numeric: [] }));
    if (violations.rows.length > 0) print(`\n${layOut(violations)}`);
    if (unlisted > 0) print(`and ${unlisted} more, which --json lists`);
  }
  if (flags.plot !== undefined) {
    if (!hasStability)
      throw new InputError('--plot', 'this kind of table has no stability function.');
    const { stabilityPlot } = await import('@gnomon-ode/plots/internal');
    const title = `Stability region of ${table.name ?? basename(source)}`;
    writeOutput(flags.plot, stabilityPlot(table, { title }));
  }
  if (fault !== undefined) throw new Failure(fault, EXIT.failed);
}
