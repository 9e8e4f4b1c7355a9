import { IntegrationError, solve } from 'gnomon-ode';
import { checkPart } from '../arguments.js';
import { Driver } from '../peers/driver.js';
import { correctDigits, testSet, type TestSetCase } from '../testset/cases.js';

const TOLERANCES: readonly number[] = [1e-4, 1e-6, 1e-8];
/** The ring modulator takes about a million. */
const PEER_MAX_STEPS: number = 1e7;

/** A run that fails has NaN digits. */
interface Outcome {
  readonly digits: number;
  readonly evaluations: number;
}

interface Row extends Outcome {
  readonly problem: string;
  readonly rtol: number;
  readonly peerDigits?: number;
  readonly peerEvaluations?: number;
}

const toTenths = (value: number): number => Number(value.toFixed(1));

function runOurs(one: TestSetCase, rtol: number): Outcome {
  try {
    const { final, stats } = solve(one.problem, { rtol, atol: one.atol(rtol), saveAt: 'end' });
    return { digits: correctDigits(one, final, rtol), evaluations: stats.evaluations.rhs };
  } catch (error) {
    if (!(error instanceof IntegrationError)) throw error;
    console.log(`${one.name} at rtol ${rtol}: ${error.message}`);
    return { digits: NaN, evaluations: NaN };
  }
}

async function runPeer(driver: Driver, one: TestSetCase, rtol: number): Promise<Outcome> {
  await driver.load(one.name, one.problem);
  const { failed, evaluations } = await driver.ask<{ failed: boolean; evaluations: number }>(
    `solve ${one.peer} ${rtol} ${one.atol(rtol)} 0`,
  );
  return { digits: failed ? NaN : correctDigits(one, await driver.state(), rtol), evaluations };
}

async function measure(cases: readonly TestSetCase[], driver?: Driver): Promise<Row[]> {
  await driver?.ask(`steps ${PEER_MAX_STEPS}`);
  const rows: Row[] = [];
  for (const one of cases) {
    for (const rtol of TOLERANCES) {
      const peer = driver && (await runPeer(driver, one, rtol));
      const theirs = peer && { peerDigits: peer.digits, peerEvaluations: peer.evaluations };
      rows.push({ problem: one.name, rtol, ...runOurs(one, rtol), ...theirs });
    }
  }
  return rows;
}

/**
 * The correct digits of the default method, given the right-hand side alone, beside those of CVODE
 * or IDA. The arguments name the problems to run; by default, all.
 */
export default async function testset(args: string[]): Promise<object> {
  const all = testSet();
  const names = all.map(({ name }) => name);
  for (const name of args) checkPart(name, names);
  const cases = all.filter(({ name }) => args.length === 0 || args.includes(name));
  const rows = (await Driver.with((driver) => measure(cases, driver))) ?? (await measure(cases));
  console.table(
    rows.map((row) => ({
      ...row,
      digits: toTenths(row.digits),
      ...(row.peerDigits !== undefined && { peerDigits: toTenths(row.peerDigits) }),
    })),
  );
  const leads = rows.map((row) => row.digits - (row.peerDigits ?? NaN)).filter(Number.isFinite);
  const summary = {
    runs: rows.length,
    failures: rows.filter((row) => Number.isNaN(row.digits)).length,
    peerFailures: rows.filter((row) => Number.isNaN(row.peerDigits)).length,
    moreThanOneDigitBehind: leads.filter((lead) => lead < -1).length,
    ...(leads.length > 0 && {
      leastLead: toTenths(Math.min(...leads)),
      meanLead: toTenths(leads.reduce((sum, lead) => sum + lead) / leads.length),
    }),
  };
  console.log(summary);
  if (summary.failures + summary.moreThanOneDigitBehind > 0) process.exitCode = 1;
  return { ...summary, rows };
}
