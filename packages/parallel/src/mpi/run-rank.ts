import { inspect } from 'node:util';
import { deserialize, serialize } from 'node:v8';
import { isMainThread } from 'node:worker_threads';
import { InputError } from '@gnomon-ode/core';
import { TransportCommunicator, type Communicator } from '../communicator.js';
import { packError, RankError, unpackError } from '../portable.js';
import { writeNow } from '../threads/direct-console.js';
import { SAME_CALLS } from '../transport.js';
import { loadDefault } from '../user-module.js';
import { loadMpi, succeed, type Mpi } from './library.js';
import { MpiTransport } from './transport.js';

/** How long a failed rank waits for the others to end too, in milliseconds, before it stops them. */
const GRACE: number = 1500;

interface Session {
  readonly mpi: Mpi;
  /** For agreeing on how a run has ended, apart from whatever the program has left in flight. */
  readonly control: MpiTransport;
}

/** MPI can be started only once in a process, so all runs share it. */
let session: Promise<Session> | undefined;
let running: boolean = false;

/** Whether `mpirun`, or a batch system that starts Open MPI programs, has started this process. */
export function underMpirun(): boolean {
  return isMainThread && ('OMPI_COMM_WORLD_SIZE' in process.env || 'PMIX_RANK' in process.env);
}

async function openSession(): Promise<Session> {
  const mpi = await loadMpi();
  succeed(mpi.Init(null, null), 'Init');
  // Finalize waits for all ranks. If a process leaves without it, mpirun stops the others.
  process.once('exit', (code) => {
    if (code === 0 && !running) mpi.Finalize();
  });
  return { mpi, control: new MpiTransport(mpi) };
}

/** The others are blocked or busy, so only MPI can end them. */
function abort({ mpi }: Session, error: RankError): never {
  writeNow(2, Buffer.from(`${inspect(error)}\n`));
  mpi.Abort(mpi.world, 1);
  process.exit(1);
}

/** The error of the lowest rank that has one, on every rank. */
function shareFailure(comm: Communicator, own: RankError | undefined): RankError | undefined {
  const rank = -comm.maximum(own ? -comm.rank : -comm.size);
  if (rank === comm.size) return undefined;
  const bytes = rank === comm.rank ? serialize(packError(own?.cause)) : new Uint8Array(0);
  const length = comm.maximum(bytes.length);
  const parcel = new Float64Array(Math.ceil(length / 8));
  const contents = new Uint8Array(parcel.buffer, 0, length);
  contents.set(bytes);
  comm.broadcast(parcel, rank);
  return rank === comm.rank ? own : new RankError(rank, unpackError(deserialize(contents)));
}

/** Waits for the other ranks to end, and throws the failure of any. */
function conclude(open: Session, transport: MpiTransport, own: RankError | undefined): void {
  const deadline = performance.now() + GRACE;
  let failure = own;
  const giveUp = (): boolean => {
    if (own) return performance.now() > deadline;
    const sender = transport.unreadFrom();
    if (sender === undefined) return false;
    const reason = `it has returned, but rank ${sender} still sends to it. ${SAME_CALLS}`;
    failure = new RankError(transport.rank, new Error(reason));
    return true;
  };
  if (!open.control.meet(giveUp)) abort(open, failure as RankError);
  const shared = shareFailure(new TransportCommunicator(open.control), own);
  if (shared) throw shared;
  transport.dispose();
}

/** Runs a program as this process's rank. */
export async function runUnderMpi(url: string, data: unknown): Promise<unknown> {
  if (running || !isMainThread) {
    throw new InputError('transport', 'MPI runs one program at a time, on the main thread.');
  }
  running = true;
  try {
    const program = await loadDefault(url);
    const open = await (session ??= openSession());
    const transport = new MpiTransport(open.mpi);
    let result: unknown;
    let failure: RankError | undefined;
    try {
      result = await program(new TransportCommunicator(transport), data);
    } catch (error) {
      failure = new RankError(transport.rank, error);
    }
    conclude(open, transport, failure);
    return transport.rank === 0 ? result : undefined;
  } finally {
    running = false;
  }
}
