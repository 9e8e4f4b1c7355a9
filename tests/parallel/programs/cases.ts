import { RetryStep, solve, stepDoubling } from 'gnomon-ode';
import { autoSpace, manyVector } from 'gnomon-ode/nvector';
import { distributed } from 'gnomon-ode/parallel';
import { rod } from './rod.js';

// Each case takes a communicator, or none for the serial run that it must agree with.

/** The one cell where things go wrong. */
const SICK_CELL = 21;

function run(comm, form, options, change = () => ({})) {
  const ring = rod(comm);
  const at = 2 * (SICK_CELL - ring.first);
  const sick = at >= 0 && at < 2 * ring.cells ? at : undefined;
  const { problem: fields, options: more } = change(ring[form], sick);
  const settings = { rtol: 1e-5, atol: 1e-8, saveAt: [0.123], vectors: ring.vectors };
  const join = (y) => ring.join(form === 'wave' ? y.subarray(0, ring.cells) : y) ?? [];
  let solution;
  let code;
  try {
    solution = solve({ ...ring[form], ...fields }, { ...settings, ...options, ...more });
  } catch (error) {
    if (error.name !== 'IntegrationError') throw error;
    [solution, code] = [error.partial, error.code];
  }
  const { y, final, finalTime, events, stats } = solution;
  const values = [...y, final].flatMap((state) => [...join(state)]);
  const story = [finalTime, stats.steps, stats.rejectedSteps, ...events.map(({ t }) => t)];
  return { values, story, stats, code, stories: comm?.gather(story)?.map((each) => [...each]) };
}

const using = (form, options, change?) => (comm) => run(comm, form, options, change);
const gmres = { linearSolver: 'gmres' };
const briefly = () => ({ problem: { tspan: [0, 0.13] } });

/** Calls `fault` after the term, on the rank with the sick cell, when `when` holds. */
const spoil = (name, when, fault) => (problem, sick) => {
  let calls = 0;
  const term = (t, y, out) => {
    problem[name](t, y, out);
    if (when(t, ++calls) && sick !== undefined) fault(out, sick);
  };
  return { problem: { [name]: term } };
};
const poison = (out, sick) => (out[sick] = NaN);

/** The ring, and a dose in each cell that is a rank-local part. */
function mixedParts(comm) {
  const ring = rod(comm);
  const { y0, rhs, tspan } = ring.whole;
  const lengths = [y0.length, ring.cells];
  const spaces = [comm ? distributed(comm) : autoSpace, autoSpace];
  const before = comm?.traffic.reductions;
  const { final, stats } = solve(
    {
      tspan,
      y0: [...y0, ...new Float64Array(ring.cells)],
      rhs(t, [u, dose], [uRate, doseRate]) {
        rhs(t, u, uRate);
        dose.forEach((x, i) => (doseRate[i] = u[2 * i] * Math.cos((ring.first + i) * 9 * t) - x));
      },
    },
    { method: 'bogacki-shampine3', vectors: manyVector(lengths, spaces), saveAt: 'end' },
  );
  const reductions = comm && comm.traffic.reductions - before;
  const parts = [final.subarray(0, y0.length), final.subarray(y0.length)];
  const values = parts.flatMap((part) => [...(ring.join(part) ?? [])]);
  return { values, story: [stats.steps, stats.rejectedSteps], stats, reductions };
}

export const mainCases = {
  ERK: using('whole', { method: 'tsitouras5' }),
  'ImEx with GMRES': using('imex', { method: 'ark437l2sa', ...gmres }, briefly),
  'ImEx with block LU': using('cellwise', { method: 'ark324l2sa' }, briefly),
  multirate: using(
    'multirate',
    { method: 'mri-gark-erk45a', fast: { method: 'esdirk325l2sa' } },
    briefly,
  ),
  PIROCK: using('reacting', { method: 'pirock', rtol: 1e-3 }, briefly),
  'a many-vector with a rank-local part': mixedParts,
};

export const decisionCases = {
  'a rejection': using(
    'whole',
    { method: 'tsitouras5' },
    spoil(
      'rhs',
      (t) => t > 0.2,
      (out, sick) => (out[sick] += 5),
    ),
  ),
  'one NaN': using(
    'whole',
    { method: 'tsitouras5' },
    spoil('rhs', (_, n) => n === 30, poison),
  ),
  RetryStep: using(
    'multirate',
    { method: 'mri-gark-erk45a' },
    spoil(
      'fast',
      (_, n) => n === 30,
      () => {
        throw new RetryStep();
      },
    ),
  ),
  'NaN for good': using(
    'whole',
    { method: 'tsitouras5' },
    spoil('rhs', (t) => t > 0.2, poison),
  ),
  'a Newton failure': using('cellwise', { method: 'ark324l2sa', initialStep: 0.1 }, (_, sick) => {
    let calls = 0;
    // The first Jacobian of one cell is far off.
    const implicit = (_t, y, J) => {
      for (let k = 0; k < y.length; k += 2) {
        const [byU, byV] = [4 * (2 * y[k] * y[k + 1] - 3), 4 * y[k] ** 2];
        [byU - 4, byV, -byU, -byV].forEach((x, j) => J.set(k + (j >> 1), k + (j % 2), x));
      }
      if (++calls === 1 && sick !== undefined) J.set(sick, sick, 20);
    };
    return { problem: { jacobian: { implicit }, tspan: [0, 0.13] } };
  }),
  'an event': using('whole', { method: 'tsitouras5' }, (_, sick) => {
    const kick = (_t, y) => y.map((x) => 1.01 * x);
    const when = (level) => (_t, y) => (sick === undefined ? 1 : y[sick + 1] - level);
    return {
      options: {
        events: [
          { when: when(2.9), apply: kick },
          { when: when(3.1), terminal: true },
        ],
      },
    };
  }),
  'a cancellation': using('whole', { method: 'tsitouras5' }, (_, sick) => {
    const control = new AbortController();
    const onStep = (t) => t > 0.2 && sick !== undefined && control.abort();
    return { options: { signal: control.signal, onStep } };
  }),
};

/** One stepper of each other kind, and the other Krylov solvers. */
export const familyCases = Object.fromEntries(
  [
    ['whole', 'ssprk10-4'],
    ['whole', 'rk4-2n', { fixedStep: 0.01 }],
    ['whole', 'esdirk436l2sa'],
    ['whole', 'radau-iia5'],
    ['whole', 'rodas4p'],
    ['whole', 'bdf'],
    ['whole', 'auto'],
    ['whole', 'merb4'],
    ['whole', 'rock2'],
    ['whole', 'rkl2'],
    ['multirate', 'merk43'],
    ['multirate', 'rmis-38'],
    ['multirate', 'mri-gark-erk33a', { controller: 'pidmr' }],
    ['threeWay', 'imex-mri-sr32'],
    ['threeWay', 'imex-mri-gark3a', { fixedStep: 0.05 }],
    ['parts', 'strang', { method: stepDoubling('strang') }],
    ['semi', 'semi-imex3a'],
    ['wave', 'pirk4'],
    ['wave', 'leapfrog', { fixedStep: 0.01 }],
    ['imex', 'bicgstab', { method: 'ark436l2sa', linearSolver: 'bicgstab' }],
    ['imex', 'tfqmr', { method: 'ark436l2sa', linearSolver: 'tfqmr' }],
    ['imex', 'jacobi', { method: 'ark436l2sa', linearSolver: 'fgmres', preconditioner: 'jacobi' }],
    ['cellwise', 'fixed-point', { method: 'ark436l2sa', nonlinearSolver: 'fixed-point' }],
  ].map(([form, name, options]) => {
    const solver = ['whole', 'imex', 'threeWay', 'semi'].includes(form) ? gmres : {};
    return [name, using(form, { method: name, rtol: 1e-4, ...solver, ...options }, briefly)];
  }),
);
