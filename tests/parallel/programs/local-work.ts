import { solve } from 'gnomon-ode';
import { cartesianGrid, distributed, rankLocal } from 'gnomon-ode/parallel';
import { rod } from './rod.js';

/** The oscillator of each cell is faster, the further along the ring it is. */
export function subcycling(comm) {
  const ring = rod(comm);
  const swing = (_t, y, out) => {
    for (let k = 0; k < y.length; k += 2) {
      const rate = 1 + (ring.first + k / 2) ** 3 / 20;
      out[k] = rate * (y[k + 1] - 3);
      out[k + 1] = -rate * (y[k] - 1);
    }
  };
  const tspan = [0, 0.1];
  const run = (problem, options) => {
    const before = comm?.traffic.reductions;
    const settings = { rtol: 1e-9, saveAt: [0.037, 0.1], fixedStep: 0.01, vectors: ring.vectors };
    const { y, stats } = solve({ ...problem, tspan }, { ...settings, ...options });
    return {
      reductions: comm && comm.traffic.reductions - before,
      values: y.flatMap((state) => [...(ring.join(state) ?? [])]),
      localSteps: comm?.gather([stats.inner.local?.steps ?? 0])?.map(([steps]) => steps),
    };
  };
  const multirate = { ...ring.multirate, fast: swing };
  const parts = { ...ring.parts, parts: [ring.parts.parts[0], swing] };
  const inner = { method: 'tsitouras5' };
  const fast = comm ? { method: rankLocal(inner) } : inner;
  const sick = (t, y, out) => {
    swing(t, y, out);
    if (t > 0.055 && ring.first === 0) out[0] = NaN;
  };
  let failure;
  try {
    run({ ...multirate, fast: sick }, { method: 'mri-gark-erk33a', fast });
  } catch (error) {
    failure = [error.code, error.t];
  }
  return {
    multirate: run(multirate, { method: 'mri-gark-erk33a', fast }),
    quiet: run(multirate, { method: 'mri-gark-erk33a', fast, saveAt: 'end' }),
    splitting: run(parts, { method: 'strang', parts: [inner, fast], saveAt: [0.1] }),
    failure,
  };
}

/** A stiff heat equation, whose Jacobian is taken by differences on all ranks at once. */
export function preconditioning(comm) {
  const size = 60;
  const grid = cartesianGrid(comm, { size: [size] });
  const halo = grid.halo();
  const mode = (i) => Math.sin((Math.PI * (grid.start[0] + i + 1)) / (size + 1));
  const problem = {
    y0: Array.from({ length: grid.cells }, (_, i) => mode(i) + ((grid.start[0] + i) % 7) / 7),
    tspan: [0, 0.08],
    sparsity: { band: [1, 1] },
    rhs(_t, y, out) {
      const u = halo.fill(y);
      for (let i = 0; i < y.length; i++) out[i] = size ** 2 * (u[i] - 2 * u[i + 1] + u[i + 2]);
    },
  };
  const solver = comm.size > 1 ? { preconditioner: 'band' } : { linearSolver: 'band' };
  const options = { method: 'backward-euler', fixedStep: 0.04, rtol: 1e-8, ...solver };
  const { final, stats } = solve(problem, { ...options, vectors: distributed(comm) });
  return { stats, final: grid.gather(final) };
}

/** What an explicit step sends, apart from the start. */
export function trafficOfSteps(comm) {
  const ring = rod(comm);
  const marks = [];
  const onStep = () => marks.push(comm.traffic);
  solve(ring.whole, { method: 'tsitouras5', maxStep: 0.01, vectors: ring.vectors, onStep });
  const [before, after] = marks.slice(20);
  return Object.fromEntries(Object.keys(after).map((key) => [key, after[key] - before[key]]));
}
