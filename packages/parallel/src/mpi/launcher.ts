import { fstatSync } from 'node:fs';

/** What the program that started this process, such as `mpirun`, says in the environment. */
export interface Launcher {
  /** The binary interface that this launcher's own library most likely has. */
  readonly family: 'Open MPI' | 'MPICH';
  /** This process's rank and the number of processes, or NaN where the launcher does not say. */
  readonly rank: number;
  readonly size: number;
  /** The number of processes on this machine, or NaN. */
  readonly localSize: number;
}

type Variables = readonly [family: Launcher['family'], rank: string, size: string];

/** The variables of Open MPI, PMIx, Hydra (by socket or by port), MVAPICH's mpirun_rsh and PALS. */
const LAUNCHERS: readonly Variables[] = [
  ['Open MPI', 'OMPI_COMM_WORLD_RANK', 'OMPI_COMM_WORLD_SIZE'],
  ['Open MPI', 'PMIX_RANK', 'SLURM_STEP_NUM_TASKS'],
  ['MPICH', 'PMI_RANK', 'PMI_SIZE'],
  ['MPICH', 'PMI_ID', 'PMI_SIZE'],
  ['MPICH', 'MV2_COMM_WORLD_RANK', 'MV2_COMM_WORLD_SIZE'],
  ['MPICH', 'PALS_RANKID', 'PMI_SIZE'],
];
/** Child processes inherit the launcher's variables. This one tells them that the rank is taken. */
const CLAIM: string = 'GNOMON_MPI_RANK_TAKEN';

/** Differs between the ranks of a job, and between a job and another that one of its ranks starts. */
function launchIdentity(): string {
  const names = [...LAUNCHERS.flatMap(([, ...each]) => each), 'PMIX_NAMESPACE', 'PMI_PORT'];
  return names.map((name) => process.env[name] ?? '').join();
}

/** The inode of the socket that Hydra hands to each rank, if this process holds one. */
function launcherSocket(): string | undefined {
  try {
    // Without `bigint`, Node's next import finds this status in a shared buffer, and misses links.
    const status = fstatSync(Number(process.env.PMI_FD), { bigint: true });
    return status.isSocket() ? String(status.ino) : undefined;
  } catch {
    return undefined;
  }
}

/** Marks this process as the rank, so that the processes it starts are not taken for it. */
export function claimRank(): void {
  process.env[CLAIM] = `${launchIdentity()} ${launcherSocket() ?? ''} ${process.pid}`;
}

export function isChildOfRank(): boolean {
  const [identity, socket, pid] = process.env[CLAIM]?.split(' ') ?? [];
  if (pid === String(process.pid)) return false;
  return identity === launchIdentity() && (launcherSocket() ?? socket) === socket;
}

/** Whether a program between Hydra and this process has closed the socket that MPI starts with. */
export function lostLauncherSocket(): boolean {
  return 'PMI_FD' in process.env && launcherSocket() === undefined;
}

/** The launcher that has started this process as a rank, if one has. */
export function findLauncher(): Launcher | undefined {
  const { env } = process;
  const found =
    'OMPI_COMM_WORLD_SIZE' in env ? LAUNCHERS[0] : LAUNCHERS.find(([, rank]) => rank in env);
  if (!found || isChildOfRank()) return undefined;
  const [family, rank, size] = found;
  return {
    family,
    rank: Number(env[rank]),
    size: Number(env[size]),
    localSize: Number(env.OMPI_COMM_WORLD_LOCAL_SIZE ?? env.MPI_LOCALNRANKS),
  };
}
