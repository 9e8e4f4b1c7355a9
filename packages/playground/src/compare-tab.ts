import { workPrecisionPlot } from '@gnomon-ode/plots/internal';
import {
  compareMethods,
  rankingNotes,
  rankingTable,
  TrialRunner,
} from '@gnomon-ode/study/internal';
import type { Setup } from './load.js';
import { byId, clear, showPlot, showProgress, showTable } from './page.js';
import { Session } from './session.js';

export async function compareTab(chosen: Setup, signal: AbortSignal): Promise<void> {
  const setup = { ...chosen, method: undefined };
  clear('work-precision', 'ranking');
  byId('notes').textContent =
    'Each method runs at several tolerances. One that falls far behind is dropped.';
  const scout = await Session.start(setup, signal);
  const { methods, shortlist, rtol, atol } = await scout.call('survey', undefined);
  scout.terminate();
  const runner = new TrialRunner(async () => {
    const session = await Session.start(setup, signal);
    return { run: (trial) => session.call('trial', trial), terminate: () => session.terminate() };
  });
  const comparison = await compareMethods({
    methods: shortlist.flatMap((method) =>
      methods.filter(({ name }) => name === method).map((info) => ({ ...info, method })),
    ),
    rtol,
    atol,
    run: runner.run,
    onProgress: showProgress,
  });
  const title = 'Work and precision';
  showPlot('work-precision', (width) =>
    workPrecisionPlot(comparison, { title, width, height: 420 }),
  );
  showTable('ranking', rankingTable(comparison));
  byId('notes').textContent = rankingNotes(comparison).join('\n');
}
