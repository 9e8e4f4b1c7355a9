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
  checkpoints(comm, { file, crashAt }) {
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
