import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { fileURLToPath } from 'node:url';
import { deserialize } from 'node:v8';
import { solve } from 'gnomon-ode';
import { solveWithCheckpoints } from 'gnomon-ode/node';
import { multigridInTime } from 'gnomon-ode/parallel';
import { rod } from './rod.js';

/** Does `mishap` on rank 1 in the middle of a solve. */
function during(comm, mishap) {
  const { whole, vectors } = rod(comm);
  const rhs = (t, y, out) => {
    if (comm.rank === 1 && t > 0.2) mishap();
    whole.rhs(t, y, out);
  };
  solve({ ...whole, rhs }, { method: 'tsitouras5', vectors });
}

/** Kills this process in place of the file operation `call` on a path that ends in `suffix`. */
function killAt(call, suffix) {
  const original = fs[call];
  fs[call] = (path, ...rest) => {
    if (path.endsWith(suffix)) process.kill(process.pid, 'SIGKILL');
    return original(path, ...rest);
  };
  syncBuiltinESMExports();
}

const faults = {
  none: (comm) => comm.sum(1),
  throws: (comm) =>
    during(comm, () => {
      console.log('last words');
      throw new RangeError('the table has no such temperature');
    }),
  exits: (comm) => during(comm, () => process.exit(0)),
  killed: (comm) => during(comm, () => process.kill(process.pid, 'SIGKILL')),
  'throws while another computes'(comm) {
    while (comm.rank !== 1);
    throw 'no array';
  },
  'all fail'(comm) {
    const { whole, vectors } = rod(comm);
    solve(whole, { method: 'tsitouras5', maxSteps: 3, vectors });
  },
  'returns early': (comm) => comm.rank === 1 || comm.sum(1),
  'another call': (comm) => (comm.rank === 1 ? comm.maximum(1) : comm.sum(1)),
  'another length': (comm) => comm.reduce(new Float64Array(comm.rank === 1 ? 2 : 1), 'sum'),
  lengths: (comm, { lengths }) => comm.reduce(new Float64Array(lengths[comm.rank]), 'sum'),
  /** The number of wrong entries in a long sum. */
  'long sum'(comm, { length }) {
    const values = new Float64Array(length);
    for (let i = 0; i < length; i++) values[i] = i * (comm.rank + 1);
    comm.reduce(values, 'sum');
    let wrong = 0;
    for (let i = 0; i < length; i++) if (values[i] !== 3 * i) wrong++;
    return comm.sum(wrong);
  },
  /** Rank 0 starts a Node process that asks for three threads. */
  child(comm, { file }) {
    if (comm.rank > 0) return undefined;
    const launcher = fileURLToPath(new URL('./launcher.js', import.meta.url));
    execFileSync(process.execPath, [launcher, 'faults', '3', '[{"fault":"none"}]', file]);
    return deserialize(fs.readFileSync(file));
  },
  'all wait': (comm) =>
    comm.exchange([], [{ rank: (comm.rank + 1) % comm.size, values: new Float64Array(1) }]),
  endless(comm) {
    for (;;) comm.sum(1);
  },
  'other problems in time'(comm) {
    const method = multigridInTime(comm, { fine: { method: 'rk4', fixedStep: 0.01 } });
    solve({ y0: [comm.rank], tspan: [0, 1], rhs: (_t, y) => [-y[0]] }, { method });
  },
  /** One rank stops at its `crashAt`-th step, with checkpoints before it. */
  checkpoints(comm, { file, crashAt, kill }) {
    if (kill && comm.rank === 1) killAt(...kill);
    const { multirate, vectors, join } = rod(comm);
    let steps = 0;
    const onStep = () => {
      if (++steps === crashAt && comm.rank === 1) process.exit(1);
    };
    const options = { method: 'mri-gark-erk45a', vectors, onStep };
    const { final } = file
      ? solveWithCheckpoints(multirate, { file, everySteps: 4 }, options)
      : solve(multirate, options);
    return { final: join(final), steps };
  },
};

export default (comm, data) => faults[data.fault](comm, data);
