import { cpus } from 'node:os';
import { Patience } from '../patience.js';
import { outOfStep, type Message, type Transport } from '../transport.js';
import { succeed, type Handle, type Mpi, type Pinned } from './library.js';

const ANY: number = -1;
const TRUNCATED: number = 15;
/** An MPI_Status in integers: source, tag, error, a flag, and the bytes as a 64-bit count. */
const STATUS: number = 6;
const [TAG, ERROR, BYTES]: number[] = [1, 2, 4];
/** MPI cannot wake a process, so a rank that has spun enough polls between naps this long, in ms. */
const NAP: number = 0.02;
const LOOKS: number = 8;

/** Messages between processes, on a duplicate of MPI's world that no other traffic can reach. */
export class MpiTransport implements Transport {
  readonly rank: number;
  readonly size: number;
  private readonly communicator: BigUint64Array = new BigUint64Array(1);
  private readonly handle: Handle;
  private readonly patience: Patience;
  private readonly flag: Int32Array = new Int32Array(1);
  private readonly pillow: Int32Array = new Int32Array(new SharedArrayBuffer(4));
  private readonly request: BigUint64Array = new BigUint64Array(1);
  private requests: BigUint64Array = new BigUint64Array(2);
  private statuses: Uint32Array = new Uint32Array(2 * STATUS);
  private pinned: Pinned;
  private staging: Float64Array;

  /** Collective. */
  constructor(private readonly mpi: Mpi) {
    const { flag } = this;
    succeed(mpi.Comm_dup(mpi.world, this.communicator), 'Comm_dup');
    this.handle = this.communicator[0];
    succeed(mpi.Comm_set_errhandler(this.handle, mpi.errorsReturn), 'Comm_set_errhandler');
    succeed(mpi.Comm_rank(this.handle, flag), 'Comm_rank');
    this.rank = flag[0];
    succeed(mpi.Comm_size(this.handle, flag), 'Comm_size');
    this.size = flag[0];
    this.patience = new Patience(Number(process.env.OMPI_COMM_WORLD_LOCAL_SIZE) > cpus().length);
    this.pinned = mpi.pin(1024);
    this.staging = new Float64Array(this.pinned.buffer);
  }

  transfer(tag: number, sends: readonly Message[], receives: readonly Message[]): void {
    const { mpi, handle, request } = this;
    const count = receives.length + sends.length;
    this.makeRoom(sends, receives);
    for (let k = 0, at = 0; k < count; k++) {
      const receiving = k < receives.length;
      const { rank, values } = receiving ? receives[k] : sends[k - receives.length];
      const address = this.pinned.address + BigInt(8 * at);
      if (receiving) {
        succeed(mpi.Irecv(address, values.length, mpi.double, rank, ANY, handle, request), 'Irecv');
      } else {
        this.staging.set(values, at);
        succeed(mpi.Isend(address, values.length, mpi.double, rank, tag, handle, request), 'Isend');
      }
      this.requests[k] = request[0];
      at += values.length;
    }
    const code = this.complete(count);
    this.deliver(tag, receives, code);
    succeed(code, 'Testall');
  }

  /**
   * Waits until all ranks have come here, unless `giveUp` says otherwise first.
   * @returns Whether they all have.
   */
  meet(giveUp: () => boolean): boolean {
    const { mpi, flag, request } = this;
    succeed(mpi.Ibarrier(this.handle, request), 'Ibarrier');
    for (;;) {
      succeed(mpi.Testall(1, request, flag, this.statuses), 'Testall');
      if (flag[0] !== 0) return true;
      if (giveUp()) return false;
      Atomics.wait(this.pillow, 0, 0, 0.2);
    }
  }

  /** The sender of a message that waits to be received, if there is one. */
  unreadFrom(): number | undefined {
    succeed(this.mpi.Iprobe(ANY, ANY, this.handle, this.flag, this.statuses), 'Iprobe');
    return this.flag[0] === 0 ? undefined : this.statuses[0];
  }

  /** Only after transfers that all went well, so that MPI holds on to nothing. */
  dispose(): void {
    this.mpi.Comm_free(this.communicator);
    this.staging = new Float64Array(0);
    this.pinned.free();
  }

  private complete(count: number): number {
    const { mpi, flag, patience } = this;
    for (let looks = 1; ; looks++) {
      const code = mpi.Testall(count, this.requests, flag, this.statuses);
      if (code !== 0 || flag[0] !== 0) {
        patience.finish();
        return code;
      }
      if (looks % LOOKS === 0 && patience.isSpent()) Atomics.wait(this.pillow, 0, 0, NAP);
    }
  }

  private deliver(tag: number, receives: readonly Message[], code: number): void {
    const { statuses, staging } = this;
    for (let k = 0, at = 0; k < receives.length; k++) {
      const { values } = receives[k];
      const status = k * STATUS;
      const cut = code !== 0 && statuses[status + ERROR] === TRUNCATED;
      if (code !== 0 && !cut) continue;
      const sent = cut ? -1 : statuses[status + BYTES] / 8 + statuses[status + BYTES + 1] * 2 ** 29;
      if (sent !== values.length || statuses[status + TAG] !== tag) {
        throw outOfStep(receives[k], tag, statuses[status + TAG], sent);
      }
      values.set(staging.subarray(at, (at += sent)));
    }
  }

  private makeRoom(sends: readonly Message[], receives: readonly Message[]): void {
    const count = sends.length + receives.length;
    if (count > this.requests.length) {
      this.requests = new BigUint64Array(count);
      this.statuses = new Uint32Array(count * STATUS);
    }
    let numbers = 0;
    for (let k = 0; k < sends.length; k++) numbers += sends[k].values.length;
    for (let k = 0; k < receives.length; k++) numbers += receives[k].values.length;
    if (numbers <= this.staging.length) return;
    const larger = this.mpi.pin(8 * numbers);
    this.staging = new Float64Array(larger.buffer);
    this.pinned.free();
    this.pinned = larger;
  }
}
