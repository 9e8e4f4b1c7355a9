import { InputError } from '@gnomon-ode/core';
import type { LibraryHandle } from 'koffi';

/** Open MPI's handles are addresses. */
export type Handle = bigint;

/** Memory that does not move, as a request that outlives its call needs. */
export interface Pinned {
  readonly address: bigint;
  readonly buffer: ArrayBuffer;
  free(): void;
}

const SIGNATURES = {
  Init: 'void *, void *',
  Finalize: '',
  Abort: 'void *, int',
  Comm_rank: 'void *, void *',
  Comm_size: 'void *, void *',
  Comm_dup: 'void *, void *',
  Comm_free: 'void *',
  Comm_set_errhandler: 'void *, void *',
  Isend: 'void *, int, void *, int, int, void *, void *',
  Irecv: 'void *, int, void *, int, int, void *, void *',
  Iprobe: 'int, int, void *, void *, void *',
  Ibarrier: 'void *, void *',
  Testall: 'int, void *, void *, void *',
} as const;

/** The functions return 0, or an error code. */
export type Mpi = Record<keyof typeof SIGNATURES, (...args: unknown[]) => number> & {
  readonly world: Handle;
  readonly double: Handle;
  readonly errorsReturn: Handle;
  pin(bytes: number): Pinned;
};

/** Open MPI 3, 4 and 5 share this interface. */
const LIBRARY: string = process.platform === 'darwin' ? 'libmpi.40.dylib' : 'libmpi.so.40';

/** Loads Open MPI, or says what to install. */
export async function loadMpi(): Promise<Mpi> {
  const koffi = await import('koffi').catch((cause: unknown) => {
    const reason = 'MPI needs the optional package koffi. Install it: npm install koffi';
    throw new InputError('transport', reason, { cause });
  });
  const file = process.env.GNOMON_MPI_LIBRARY || LIBRARY;
  let library: LibraryHandle;
  let handles: Handle[];
  try {
    // Open MPI's own plugins look for its symbols among the global ones.
    library = koffi.load(file, { global: true });
    handles = ['comm_world', 'double', 'errors_return'].map((name) =>
      library.symbol(`ompi_mpi_${name}`),
    );
  } catch (cause) {
    const advice =
      'Install it (on Debian: apt-get install openmpi-bin libopenmpi-dev), or set GNOMON_MPI_LIBRARY to its path.';
    throw new InputError('transport', `cannot load Open MPI from ${file}. ${advice}`, { cause });
  }
  const functions = Object.entries(SIGNATURES).map(([name, parameters]) => [
    name,
    library.func(`int MPI_${name}(${parameters})`),
  ]);
  const [world, double, errorsReturn] = handles;
  const pin = (bytes: number): Pinned => {
    const address = koffi.alloc('double', Math.ceil(bytes / 8));
    return { address, buffer: koffi.view(address, bytes), free: () => koffi.free(address) };
  };
  return { ...Object.fromEntries(functions), world, double, errorsReturn, pin };
}

/** Turns an error code into an error. */
export function succeed(code: number, call: string): void {
  if (code !== 0) throw new Error(`MPI_${call} failed with error code ${code}.`);
}
