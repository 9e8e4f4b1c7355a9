import { cases } from '../peers/cases.js';
import { Driver } from '../peers/driver.js';
import { runFresh } from '../peers/fresh-process.js';
import { theirSide } from '../peers/sides.js';
import { rounded } from '../timing.js';

const PROBLEMS: readonly string[] = ['arenstorf', 'hires', 'brusselator-band'];
const PROCESSES: number = 5;

/** The import, and the first solves of a new process, at rtol 1e-6 with the default method. */
export default async function peersCold(): Promise<object> {
  const rows: Record<string, object> = {};
  for (const one of cases().filter(({ name }) => PROBLEMS.includes(name))) {
    const runs = Array.from({ length: PROCESSES }, () =>
      runFresh<{ importMs: number; solveMs: number[] }>('first-solve', one.name, 'default'),
    );
    const median = (figure: (run: (typeof runs)[number]) => number): number =>
      rounded(runs.map(figure).sort((a, b) => a - b)[PROCESSES >> 1]);
    const theirs = await Driver.with(async (driver) =>
      (await theirSide(driver, one)).run(one.theirs[0], 1e-6, 0),
    );
    rows[one.name] = {
      importMs: median((run) => run.importMs),
      firstMs: median((run) => run.solveMs[0]),
      secondMs: median((run) => run.solveMs[1]),
      tenthMs: median((run) => run.solveMs[9]),
      ...(theirs && { sundialsFirstMs: rounded(theirs.ms) }),
    };
  }
  console.table(rows);
  return rows;
}
