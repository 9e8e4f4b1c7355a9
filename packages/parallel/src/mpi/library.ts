import { InputError } from '@gnomon-ode/core';
import type { LibraryHandle } from 'koffi';
import type { Launcher } from './launcher.js';

type Family = Launcher['family'];

/** Open MPI's handles are addresses, and MPICH's are 32-bit integers. */
export type Handle = bigint | number;
export type Handles = BigUint64Array | Int32Array;

/** Memory that does not move, as a request that outlives its call needs. */
export interface Pinned {
  readonly address: bigint;
  readonly numbers: Float64Array;
  free(): void;
}

export const ANY_TAG: number = -1;
/** Enough 32-bit integers for an MPI_Status of either family. */
export const STATUS_INTEGERS: number = 6;

const SIGNATURES = {
  Init: 'void *, void *',
  Finalize: '',
  Abort: 'HANDLE, int',
  Comm_rank: 'HANDLE, void *',
  Comm_size: 'HANDLE, void *',
  Comm_dup: 'HANDLE, void *',
  Comm_free: 'void *',
  Comm_set_errhandler: 'HANDLE, HANDLE',
  Isend: 'void *, int, HANDLE, int, int, HANDLE, void *',
  Irecv: 'void *, int, HANDLE, int, int, HANDLE, void *',
  Iprobe: 'int, int, HANDLE, void *, void *',
  Get_count: 'void *, HANDLE, void *',
  Ibarrier: 'HANDLE, void *',
  Testall: 'int, void *, void *, void *',
} as const;

/** What the binary interfaces of the two families differ in, from their `mpi.h`. */
interface BinaryInterface {
  readonly family: Family;
  readonly handleType: string;
  readonly world: Handle;
  readonly double: Handle;
  readonly errorsReturn: Handle;
  readonly anySource: number;
  /** The index of the source among the integers of an MPI_Status. The tag follows it. */
  readonly sourceAt: number;
  handles(count: number): Handles;
}

/** The functions return 0, or an error code. */
export type Mpi = Record<keyof typeof SIGNATURES, (...args: unknown[]) => number> &
  BinaryInterface & { readonly file: string; pin(count: number): Pinned };

/** Open MPI 3 to 5 share one interface. Intel MPI, MVAPICH and Cray MPICH share MPICH's. */
const FILES: Readonly<Record<Family, readonly string[]>> =
  process.platform === 'darwin'
    ? { 'Open MPI': ['libmpi.40.dylib'], MPICH: ['libmpi.12.dylib'] }
    : { 'Open MPI': ['libmpi.so.40'], MPICH: ['libmpi.so.12', 'libmpich.so.12'] };

export function installAdvice(family: Family): string {
  const packages = family === 'MPICH' ? 'mpich libmpich-dev' : 'openmpi-bin libopenmpi-dev';
  return `Install ${family} (on Debian: apt-get install ${packages}), or set GNOMON_MPI_LIBRARY to the path of the launcher's libmpi.`;
}

function openMpiInterface(library: LibraryHandle): BinaryInterface {
  return {
    family: 'Open MPI',
    handleType: 'void *',
    world: library.symbol('ompi_mpi_comm_world'),
    double: library.symbol('ompi_mpi_double'),
    errorsReturn: library.symbol('ompi_mpi_errors_return'),
    anySource: -1,
    sourceAt: 0,
    handles: (count) => new BigUint64Array(count),
  };
}

function mpichInterface(library: LibraryHandle): BinaryInterface {
  // MPI_DUP_FN stands for this symbol, so every library with this interface has it.
  library.symbol('MPIR_Dup_fn');
  return {
    family: 'MPICH',
    handleType: 'int',
    world: 0x44000000,
    double: 0x4c00080b,
    errorsReturn: 0x54000001,
    anySource: -2,
    sourceAt: 2,
    handles: (count) => new Int32Array(count),
  };
}

/** Throws for a library of neither family. */
function interfaceOf(library: LibraryHandle): BinaryInterface {
  try {
    return openMpiInterface(library);
  } catch {
    return mpichInterface(library);
  }
}

function bind(koffi: typeof import('koffi'), file: string): Mpi {
  // Open MPI's own plugins look for its symbols among the global ones.
  const library = koffi.load(file, { global: true });
  const binary = interfaceOf(library);
  const functions = Object.entries(SIGNATURES).map(([name, parameters]) => [
    name,
    library.func(`int MPI_${name}(${parameters.replaceAll('HANDLE', binary.handleType)})`),
  ]);
  const pin = (count: number): Pinned => {
    const address = koffi.alloc('double', count);
    const numbers = new Float64Array(koffi.view(address, 8 * count));
    return { address, numbers, free: () => koffi.free(address) };
  };
  return { ...Object.fromEntries(functions), ...binary, file, pin };
}

/**
 * Loads an MPI library, or says what to install. The other family is tried after the preferred
 * one, because a batch system starts programs of both.
 */
export async function loadMpi(preferred: Family): Promise<Mpi> {
  const koffi = await import('koffi').catch((cause: unknown) => {
    const reason = 'MPI needs the optional package koffi. Install it: npm install koffi';
    throw new InputError('transport', reason, { cause });
  });
  const named = process.env.GNOMON_MPI_LIBRARY;
  const files = named ? [named] : [...new Set([FILES[preferred], ...Object.values(FILES)].flat())];
  let cause: unknown;
  for (const file of files) {
    try {
      return bind(koffi, file);
    } catch (error) {
      cause ??= error;
    }
  }
  const reason = `cannot load Open MPI or MPICH from ${files.join(' or ')}.`;
  throw new InputError('transport', `${reason} ${installAdvice(preferred)}`, { cause });
}

/** Turns an error code into an error. */
export function succeed(code: number, call: string): void {
  if (code !== 0) throw new Error(`MPI_${call} failed with error code ${code}.`);
}
