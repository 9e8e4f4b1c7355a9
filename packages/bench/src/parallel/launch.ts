import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { deserialize } from 'node:v8';
import { runParallel } from 'gnomon-ode/parallel';
import type { Job, Measurement } from './program.js';

/** Shared memory and loopback only. Bound to a core, a rank could not compile beside its work. */
const MPIRUN: string[] = [
  ['--allow-run-as-root', '--oversubscribe', '--bind-to', 'none'],
  ['--mca', 'pml', 'ob1', '--mca', 'btl', 'self,vader', '--mca', 'oob_tcp_if_include', 'lo'],
].flat();

export const hasMpi = (): boolean => spawnSync('mpirun', ['--version']).status === 0;

export async function onThreads(threads: number, data: Job): Promise<Measurement> {
  const program = new URL('./program.js', import.meta.url);
  return (await runParallel(program, { transport: 'threads', threads, data })) as Measurement;
}

export function onMpi(ranks: number, job: Job): Measurement {
  const folder = mkdtempSync(join(tmpdir(), 'gnomon-bench-'));
  try {
    const file = join(folder, 'measurement');
    const main = fileURLToPath(new URL('./mpi-main.js', import.meta.url));
    const args = [...MPIRUN, '-n', `${ranks}`, process.execPath, main, JSON.stringify(job), file];
    const { status } = spawnSync('mpirun', args, { stdio: ['ignore', 'inherit', 'inherit'] });
    if (status !== 0) throw new Error(`mpirun ended with status ${status}.`);
    return deserialize(readFileSync(file));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
