// Runs into one limit, and prints the error with the memory that it took.
import { checkOrder, getMethod, solve } from 'gnomon-ode';
import { rootedTrees } from 'gnomon-ode/tableaus';

const decay = (_t, y, ydot) => {
  for (let i = 0; i < y.length; i++) ydot[i] = -y[i];
};
const ones = (n: number) => ({ y0: new Float64Array(n).fill(1), tspan: [0, 1], rhs: decay });
const tinySteps = { method: 'forward-euler', fixedStep: 1e-8 };

function cyclic(make) {
  const value = {};
  return Object.assign(value, make(value));
}

const attempts = {
  'state size': () => solve({ ...ones(1), y0: new Uint8Array(2 ** 28 + 1) }),
  'output times': () =>
    solve(ones(1e6), { saveAt: Array.from({ length: 1000 }, (_, k) => k / 1000) }),
  'every step of a large problem': () => solve(ones(1e6), tinySteps),
  'every step of a long run': () => solve(ones(1), tinySteps),
  'dense output': () => solve(ones(1e6), { ...tinySteps, saveAt: 'end', dense: true }),
  'dense matrix': () => solve(ones(1e5), { method: 'bdf', linearSolver: 'dense' }),
  'nested terms': () =>
    solve({ y0: [1], tspan: [0, 1], ...cyclic((fast) => ({ explicit: decay, fast })) }),
  'nested options': () =>
    solve(
      ones(1),
      cyclic((fast) => ({ fast })),
    ),
  'nested steppers': () =>
    solve(ones(1), {
      method: function own(context) {
        return context.createStepper(own);
      },
    }),
  'tree order': () => rootedTrees(40),
  stages: () => {
    const zeros = new Array(2000).fill(0);
    return checkOrder({ ...getMethod('rk4').table, A: zeros.map(() => zeros), b: zeros, c: zeros });
  },
  'fixed steps': () => solve(ones(1), { fixedStep: 1e-14 }),
};

try {
  attempts[process.argv[2]]();
} catch ({ name, message, partial }) {
  const { maxRSS } = process.resourceUsage();
  const rows = partial?.t.length;
  console.log(JSON.stringify({ name, message, rows, MiB: maxRSS / 1024 }));
}
