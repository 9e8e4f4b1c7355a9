import { spawn, spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { deserialize } from 'node:v8';
import { bundleTogether } from '../support/bundle.js';
import { repository } from '../support/doc-blocks.js';

/** Shared memory and loopback only. The ranks nap by themselves when they are crowded. */
const LIBRARIES = {
  openmpi: {
    debianName: 'mpirun.openmpi',
    banner: /Open MPI|OpenRTE/,
    packages: 'openmpi-bin libopenmpi-dev',
    flags: [
      ['--allow-run-as-root', '--oversubscribe', '--bind-to', 'none'],
      ['--mca', 'pml', 'ob1', '--mca', 'btl', 'self,vader', '--mca', 'oob_tcp_if_include', 'lo'],
      ['--mca', 'mpi_yield_when_idle', '0', '--mca', 'odls_base_sigkill_timeout', '0'],
    ].flat(),
  },
  mpich: {
    debianName: 'mpiexec.mpich',
    banner: /HYDRA/,
    packages: 'mpich libmpich-dev',
    flags: ['-launcher', 'fork', '-iface', 'lo', '-genv', 'UCX_TLS', 'self,sm'],
  },
};

/** The MPI library under test. CI runs these tests once with each. */
export const library = process.env.GNOMON_TEST_MPI ?? 'openmpi';
const { debianName, banner, packages, flags } = LIBRARIES[library];
const installed = [debianName, 'mpiexec'].find((name) =>
  banner.test(spawnSync(name, ['--version'], { encoding: 'utf8' }).stdout ?? ''),
);

/** With GNOMON_REQUIRE_ALL the MPI tests stay in, and fail if they cannot start. */
export const hasMpi = installed !== undefined || process.env.GNOMON_REQUIRE_ALL === '1';
export const transports = hasMpi ? ['threads', 'mpi'] : ['threads'];

/** Says so past the test runner, which hides the console of a test that passes. */
export function announceMissingMpi(): void {
  if (hasMpi) return;
  const advice = `apt-get install ${packages}`;
  process.stderr.write(`\nThe MPI tests were left out, as there is no mpirun: ${advice}\n\n`);
}

/** Bundles programs with the sources, side by side with the worker's entry, as in `dist/`. */
export function build(name: string, files: string[]): string {
  const outdir = `${repository}out/parallel/${name}`;
  const all = [...files, 'packages/parallel/src/parallel-worker.ts'];
  bundleTogether(outdir, {
    entryPoints: all.map((file) => ({ in: file, out: basename(file).replace(/\.[jt]s$/, '') })),
  });
  return outdir;
}

export const programs = (...names: string[]) =>
  ['launcher', ...names].map((name) => `tests/parallel/programs/${name}.ts`);

/** Runs node, under mpirun if `ranks` is given. It resolves once no process holds the pipes. */
export function runNode(args: string[], { ranks = 0, env = {} } = {}) {
  const command = ranks ? [installed ?? debianName, ...flags, '-n', `${ranks}`] : [];
  const [file, ...rest] = [...command, process.execPath, ...args];
  const child = spawn(file, rest, {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'pipe'],
    timeout: 110_000,
  });
  const output = { stdout: '', stderr: '' };
  child.stdout.on('data', (text) => (output.stdout += text));
  child.stderr.on('data', (text) => (output.stderr += text));
  return new Promise<typeof output & { status: number | null }>((resolve, reject) => {
    child.on('error', reject);
    child.on('close', (status) => resolve({ ...output, status: child.killed ? null : status }));
  });
}

let launches = 0;

/** Runs a program once for each of `data`, in one launch. `outcomes` are as rank 0 saw them. */
export async function launch(folder, program, transport, ranks, data: unknown[], env = {}) {
  const file = `${folder}/outcomes-${launches++}`;
  const args = [`${folder}/launcher.js`, program, `${ranks}`, JSON.stringify(data), file];
  const run = await runNode(args, { ranks: transport === 'mpi' ? ranks : 0, env });
  return { ...run, outcomes: existsSync(file) ? deserialize(readFileSync(file)) : [] };
}

/** The results of runs that must all succeed. */
export async function results(folder, program, transport, ranks, data: unknown[]) {
  const { status, stderr, outcomes } = await launch(folder, program, transport, ranks, data);
  const failed = outcomes.find((outcome) => outcome.error);
  if (failed) throw new Error(failed.error.cause?.stack ?? failed.error.message);
  if (status !== 0) throw new Error(`The launch ended with status ${status}.\n${stderr}`);
  return outcomes.map((outcome) => outcome.value);
}

export function largestDifference(a: ArrayLike<number>, b: ArrayLike<number>): number {
  if (a.length !== b.length || a.length === 0) return Infinity;
  return Array.from(a).reduce((largest, x, i) => Math.max(largest, Math.abs(x - b[i])), 0);
}
