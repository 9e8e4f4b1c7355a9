import { solve } from 'gnomon-ode';
import { distributed, type Communicator } from 'gnomon-ode/parallel';
import { Report, type readArguments } from '../reconnection/report.js';
import { reconnectionSlab } from './slab.js';

/** Reconnection on any number of ranks. Rank 0 reports, and returns the whole final state. */
export default async function runReconnection(
  comm: Communicator,
  { settings, picture, fixedStep }: ReturnType<typeof readArguments> & { fixedStep?: number },
): Promise<Float64Array | undefined> {
  const { problem, options, grid, gather } = reconnectionSlab(comm, settings);
  const y0 = gather(problem.y0);
  const report = y0 && new Report(grid, y0, problem.tspan[1]);
  const { final, stats } = solve(problem, {
    ...options,
    fixedStep,
    vectors: distributed(comm),
    onStep(t, y) {
      const whole = gather(y);
      if (whole) report?.record(t, whole);
    },
  });
  const whole = gather(final);
  if (whole) await report?.finish(whole, stats, picture);
  return whole;
}
