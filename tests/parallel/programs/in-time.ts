import { solve } from 'gnomon-ode';
import { multigridInTime } from 'gnomon-ode/parallel';
import { rod } from './rod.js';

const KINDS = {
  'a DIRK method': ['whole', 'sdirk212'],
  'ImEx, backwards': ['imex', 'ars222', { tspan: [0.002, 0] }],
  'explicit steps over implicit ones': [
    'whole',
    'rk4',
    {},
    { coarse: { method: 'backward-euler' } },
  ],
  'explicit steps that are unstable when coarse': ['whole', 'rk4', { tspan: [0, 1] }],
  parareal: ['whole', 'backward-euler', {}, { levels: 2, relaxation: 'F', coarsening: 10 }],
  'a multirate method': ['multirate', 'mri-gark-erk33a', { tspan: [0, 0.05] }],
  'a symplectic method': ['wave', 'leapfrog', { tspan: [0, 0.2] }],
};

/** Runs of several kinds, in parallel across time if there is a communicator. */
export function inTime(comm) {
  const entries = Object.entries(KINDS).map(([name, [form, method, fields, settings]]) => {
    const problem = { ...rod(undefined)[form], ...fields };
    const [start, end] = problem.tspan;
    const fine = { method, fixedStep: Math.abs(end - start) / 100.5 };
    const options = comm ? { method: multigridInTime(comm, { fine, ...settings }) } : fine;
    const saveAt = [31, 77].map((steps) => start + (steps / 100.5) * (end - start));
    const { y, final } = solve(problem, { rtol: 1e-9, atol: 1e-9, saveAt, ...options });
    return [name, [...y, final].flatMap((state) => [...state])];
  });
  return Object.fromEntries(entries);
}
