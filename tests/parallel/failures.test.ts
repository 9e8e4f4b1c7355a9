import { existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { pathToFileURL } from 'node:url';
import { timeSeries } from 'gnomon-ode';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { build, hasMpi, launch, library, programs, results, transports } from './launch.js';

let folder: string;
const scratch = mkdtempSync(`${tmpdir()}/gnomon-ranks-`);
const run = (transport, ranks, faults, env?) => {
  const data = faults.map((fault) => (typeof fault === 'string' ? { fault } : fault));
  return launch(folder, 'faults', transport, ranks, data, env);
};

beforeAll(() => {
  const files = programs('faults', 'selfish', 'member', 'rod');
  folder = build('failures', [...files, 'packages/parallel/src/index.ts']);
});
afterAll(() => rmSync(scratch, { recursive: true }));

function expectCommonFailure(error) {
  expect(error).toMatchObject({ class: 'RankError' });
  expect(error.cause).toMatchObject({ class: 'IntegrationError', code: 'max-steps' });
  expect(error.cause.partial.t).toHaveLength(4);
  expect(error.cause.partial.final).toEqual(error.cause.y);
}

describe('a failure on threads', () => {
  const faults = {
    throws: /^Rank 1 failed: the table has no such temperature/,
    exits: /^Rank 1 failed: its thread ended with exit code 0/,
    'throws while another computes': /^Rank 1 failed: no array/,
    'all fail': /maxSteps/,
    'returns early': /waits for a message, but the other ranks have returned/,
    'another call': /out of step: rank . sent 1 numbers for "(sum|max)"/,
    'another length': /out of step: rank . sent . numbers/,
    'all wait': /the other ranks wait too/,
    'other problems in time': /the same state and times on every rank/,
  };
  const others = [
    { fault: 'endless', abortAfter: 300 },
    { program: 'absent' },
    { program: 'rod' },
    { program: 'selfish' },
    'none',
  ];
  let launched;
  const errorOf = (fault) => launched.outcomes[Object.keys(faults).indexOf(fault)].error;
  beforeAll(async () => {
    launched = await run('threads', 2, [...Object.keys(faults), ...others]);
  });

  it.each(Object.entries(faults))('ends the run when a rank: %s', (fault, message) => {
    expect(errorOf(fault).class).toBe('RankError');
    expect(errorOf(fault).message).toMatch(message);
  });

  it("keeps the rank's error, and what it printed", () => {
    expect(errorOf('throws')).toMatchObject({ rank: 1, cause: { class: 'RangeError' } });
    expect(errorOf('throws').cause.stack).toContain('faults.js');
    expect(launched.stdout).toBe('last words\n');
    expectCommonFailure(errorOf('all fail'));
  });

  it('can be cancelled, and refuses a module that is no program', () => {
    const errors = launched.outcomes.slice(-5, -1).map(({ error }) => error);
    expect(errors.map((error) => error.class)).toEqual([
      'DOMException',
      ...new Array(3).fill('InputError'),
    ]);
    expect(errors[1].message).toMatch(/cannot load .*absent/);
    expect(errors[2].message).toMatch(/must export a function/);
    expect(errors[3].message).toMatch(/starts itself/);
  });

  it('leaves no worker behind, and later runs work', () => {
    expect(launched.outcomes.at(-1)).toEqual({ value: 2 });
    expect(launched.status).toBe(0);
  });
});

if (hasMpi) {
  describe('a failure under MPI', () => {
    it.concurrent.each([
      ['throws', /Rank 1 failed: the table has no such temperature/],
      ['throws while another computes', /Rank 1 failed: no array/],
      ['killed', library === 'mpich' ? /Killed \(signal 9\)/ : /rank 1 .* signal 9/],
      ['exits', /Rank 1 failed: its process ended with exit code 0/],
      ['returns early', /Rank 1 failed: it has returned, but rank 0 still sends/],
    ])('ends all processes when a rank: %s', async (fault, message) => {
      const { status, stdout, stderr } = await run('mpi', 2, [fault]);
      expect(status).toBeGreaterThan(0);
      expect(stdout + stderr).toMatch(message);
    });

    it('rejects on all ranks if all fail, and later runs work', async () => {
      const faults = ['all fail', 'another call', 'another length', 'none'];
      const { status, outcomes, stdout, stderr } = await run('mpi', 2, faults);
      expect(status, stdout + stderr).toBe(0);
      expectCommonFailure(outcomes[0].error);
      expect(outcomes[1].error.message).toMatch(/rank 1 sent 1 numbers for "max"/);
      expect(outcomes[2].error.message).toMatch(/rank 1 sent 2 numbers/);
      expect(outcomes[3]).toEqual({ value: 2 });
    });
  });

  describe('under MPI', () => {
    // Beyond what MPI sends eagerly, and on both sides of the length of one piece.
    const mismatches = [
      [600, 100_000],
      [100_000, 1],
      [2 ** 20, 2 ** 21],
      [2 ** 20 + 1, 2 ** 20],
    ];
    let launched;
    beforeAll(async () => {
      launched = await run('mpi', 2, [
        ...mismatches.map((lengths) => ({ fault: 'lengths', lengths })),
        { fault: 'long sum', length: 2 ** 21 + 5 },
        { fault: 'child', file: `${scratch}/child` },
      ]);
    });

    it('reports long messages of the wrong length, and stays intact', () => {
      mismatches.forEach(([due, sent], k) => {
        const message = `rank 1 sent ${sent} numbers for "sum", where ${due} for "sum" were due`;
        expect(launched.outcomes[k].error.message).toContain(message);
      });
      expect(launched.status, launched.stderr).toBe(0);
    });

    it('sends a long array in pieces', () => {
      expect(launched.outcomes.at(-2)).toEqual({ value: 0 });
    });

    it('runs a child process of a rank on threads', () => {
      expect(launched.outcomes.at(-1)).toEqual({ value: [{ value: 3 }] });
    });

    it('refuses a library that sees each process as a job of its own', async () => {
      // The variables of the other family's launcher, which this library ignores.
      const env =
        library === 'mpich'
          ? { OMPI_COMM_WORLD_SIZE: '2', GNOMON_MPI_LIBRARY: 'libmpich.so.12' }
          : { PMI_RANK: '0', PMI_SIZE: '2', GNOMON_MPI_LIBRARY: 'libmpi.so.40' };
      const local = {
        UCX_TLS: 'self,sm',
        OMPI_MCA_ess_singleton_isolated: '1',
        OMPI_MCA_pml: 'ob1',
        OMPI_MCA_btl: 'self',
      };
      const { outcomes } = await run('threads', 1, ['none'], { ...env, ...local });
      expect(outcomes[0].error.message).toMatch(/each would run the whole job/);
    });
  });
}

it.each([
  [{ OMPI_COMM_WORLD_SIZE: '1' }, /apt-get install openmpi-bin|npm install koffi/],
  [{ PMI_RANK: '0', PMI_SIZE: '2' }, /apt-get install mpich|npm install koffi/],
])('says what to install if MPI is missing under %o', async (launcher, advice) => {
  const env = { ...launcher, GNOMON_MPI_LIBRARY: `${scratch}/libmpi.so` };
  const { outcomes } = await run('threads', 1, ['none'], env);
  expect(outcomes[0].error.class).toBe('InputError');
  expect(outcomes[0].error.message).toMatch(advice);
});

it.each(transports)('resumes from checkpoints on %s after a rank has died', async (transport) => {
  const file = `${scratch}/${transport}`;
  await run(transport, 2, [{ fault: 'checkpoints', file, crashAt: 11 }]);
  const written = readdirSync(scratch).filter((name) => name.startsWith(transport));
  expect(written.map((name) => name.split('.')[1])).toEqual(['rank0', 'rank1']);
  const runs = [{ fault: 'checkpoints', file }, { fault: 'checkpoints' }];
  const [resumed, whole] = await results(folder, 'faults', transport, 2, runs);
  expect(resumed.steps).toBe(whole.steps - 8);
  expect(resumed.final).toEqual(whole.final);
});

it.each(transports)('resumes on %s after a kill during a checkpoint', async (transport) => {
  // Checkpoint 3 is that of step 8. Rank 1 dies before it has that file, or once all ranks have.
  const moments = [
    { kill: ['renameSync', '.rank1.3.partial'], left: '.rank1.3.partial', done: 4 },
    { kill: ['rmSync', '.rank1.2'], left: '.rank1.2', done: 8 },
  ].map((moment, k) => ({ ...moment, file: `${scratch}/killed-${transport}-${k}` }));
  for (const { kill, left, file } of moments) {
    const { status } = await run(transport, 2, [{ fault: 'checkpoints', file, kill }]);
    expect(status).not.toBe(0);
    expect(existsSync(file + left)).toBe(true);
  }
  const runs = [{}, ...moments].map(({ file }) => ({ fault: 'checkpoints', file }));
  const [whole, ...resumed] = await results(folder, 'faults', transport, 2, runs);
  expect(resumed).toEqual(moments.map(({ done }) => ({ ...whole, steps: whole.steps - done })));
  expect(
    readdirSync(scratch).filter((name) => name.startsWith(`killed-${transport}`)),
  ).toHaveLength(4);
});

describe('an ensemble', () => {
  const ensemble = async (module, ...rest) => {
    const { runEnsemble } = await import(pathToFileURL(`${folder}/index.js`).href);
    return runEnsemble(`${folder}/${module}.js`, ...rest);
  };

  it('carries params to its threads, with their time series', async () => {
    const feed = timeSeries([0, 50, 50.5], [0, 2, 0], { between: 'hold' });
    const members = [1, 3].map((gain) => ({ params: { gain, feed } }));
    const outcomes = await ensemble('member', members, { threads: 2 });
    expect(outcomes.map(({ value }) => value)).toEqual([1, 3].map((y) => expect.closeTo(y, 9)));
  });

  it('gives results in order, and a failure costs no other member', async () => {
    const rates = Array.from({ length: 40 }, (_, k) => 0.5 - k);
    const members = Object.assign([...rates], { 3: 2, 7: 'exit', 8: 'exit', 39: 'not plain' });
    const outcomes = await ensemble('member', members, { threads: 2 });
    expect(outcomes).toHaveLength(40);
    expect(outcomes[3].reason).toMatchObject({ name: 'IntegrationError' });
    expect(outcomes[3].reason.partial.finalTime).toBeCloseTo(0.5, 4);
    for (const k of [7, 8]) expect(outcomes[k].reason.message).toMatch(/exit code 3/);
    expect(outcomes[39].reason.message).toMatch(/could not be cloned/);
    rates.forEach((rate, k) => {
      if (members[k] !== rate) return;
      expect(outcomes[k].value.index).toBe(k);
      expect(outcomes[k].value.solution.final[0]).toBeCloseTo(1 / (1 - rate), 4);
    });
  });

  it('stops a member that never ends when it is cancelled', async () => {
    const signal = AbortSignal.timeout(200);
    const outcomes = await ensemble('member', ['endless', 0], { threads: 1, signal });
    expect(outcomes.map(({ reason }) => reason)).toEqual([signal.reason, signal.reason]);
  });

  it('refuses bad input as a whole', async () => {
    expect(await ensemble('member', [])).toEqual([]);
    await expect(ensemble('absent', [1, 2])).rejects.toThrow(/module: cannot load/);
    await expect(ensemble('member', [() => 1])).rejects.toThrow(/members: .* plain data/);
    await expect(ensemble('member', [1], { thread: 2 })).rejects.toThrow(/"threads"/);
  });
});
