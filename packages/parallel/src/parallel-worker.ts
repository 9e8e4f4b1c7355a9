import { parentPort, workerData } from 'node:worker_threads';
import { TransportCommunicator } from './communicator.js';
import { packError, portable } from './portable.js';
import { Board } from './threads/board.js';
import { directConsole } from './threads/direct-console.js';
import { restoreSeries } from './threads/series-transfer.js';
import { ThreadTransport } from './threads/transport.js';
import { NO_MEMBER, type Report, type Task } from './threads/workers.js';
import { loadDefault } from './user-module.js';

function send(gnomonReport: Report): void {
  parentPort?.postMessage({ gnomonReport });
}

async function report(index: number, work: () => unknown): Promise<void> {
  try {
    send({ index, value: portable(await work()) });
  } catch (error) {
    send({ index, error: packError(error) });
  }
}

async function carryOut(task: Task): Promise<void> {
  const run = await loadDefault(task.url);
  if (task.gnomonTask === 'rank') {
    const { rank, size, memory, data } = task;
    const transport = new ThreadTransport(new Board(size, memory), rank);
    return report(rank, async () => {
      const result = await run(new TransportCommunicator(transport), data);
      return rank === 0 ? result : undefined;
    });
  }
  const { members, next, current } = task;
  for (;;) {
    const index = Atomics.store(current, 0, Atomics.add(next, 0, 1));
    if (index >= members.length) return;
    await report(index, () => run(members[index], index));
  }
}

if ((workerData as Partial<Task> | null)?.gnomonTask) {
  globalThis.console = directConsole();
  restoreSeries(workerData, workerData.series);
  carryOut(workerData).catch((error) => send({ index: NO_MEMBER, error: packError(error) }));
}
