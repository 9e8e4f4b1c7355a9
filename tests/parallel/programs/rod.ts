import { cartesianGrid, distributed } from 'gnomon-ode/parallel';

export const CELLS = 23;

/** Unequal widths for any number of ranks up to four. */
export const unevenWidths = (ranks) => [[23], [16, 7], [3, 13, 7], [9, 1, 11, 2]][ranks - 1];

/** With no communicator: the whole ring, written with none of the parallel package. */
function wholeRing(fields) {
  const padded = new Float64Array(fields * (CELLS + 2));
  const fill = (y) => {
    padded.set(y.subarray(-fields));
    padded.set(y, fields);
    padded.set(y.subarray(0, fields), fields * (CELLS + 1));
    return padded;
  };
  return { fill };
}

/** A nonlinear, non-autonomous ring of cells with two fields, in the form of each family. */
export function rod(comm) {
  const split = comm && [unevenWidths(comm.size)];
  const grid = comm && cartesianGrid(comm, { size: [CELLS], periodic: true, split });
  const [first, cells] = grid ? [grid.start[0], grid.cells] : [0, CELLS];
  const [pair, single] = [2, 1].map((fields) => grid?.halo({ fields }) ?? wholeRing(fields));
  const profile = (i) => 1 + 0.5 * Math.sin((2 * Math.PI * (first + i)) / CELLS);
  const y0 = Float64Array.from({ length: 2 * cells }, (_, k) => profile(k >> 1) + 2 * (k % 2));

  const diffusion = (_t, y, out) => {
    const u = pair.fill(y);
    for (let k = 0; k < y.length; k++) out[k] = 20 * (u[k] - 2 * u[k + 2] + u[k + 4]);
  };
  const advection = (t, y, out) => {
    const u = pair.fill(y);
    for (let k = 0; k < y.length; k++) out[k] = (1 + Math.sin(t)) * (u[k] - u[k + 4]);
  };
  const reaction = (_t, y, out) => {
    for (let k = 0; k < y.length; k += 2) {
      const conversion = y[k] * (y[k] * y[k + 1] - 3);
      out[k] = 4 * (1 + conversion - y[k]);
      out[k + 1] = -4 * conversion;
    }
  };
  const sum = (...terms) => {
    const each = new Float64Array(2 * cells);
    return (t, y, out) => {
      out.fill(0);
      for (const term of terms) {
        term(t, y, each);
        for (let k = 0; k < y.length; k++) out[k] += each[k];
      }
    };
  };
  const base = { y0, tspan: [0, 0.5] };
  const transport = sum(diffusion, advection);
  return {
    first,
    cells,
    vectors: comm && distributed(comm),
    join: (y) => (grid ? grid.gather(y) : y),
    whole: { ...base, rhs: sum(diffusion, advection, reaction) },
    imex: { ...base, explicit: advection, implicit: sum(diffusion, reaction) },
    cellwise: {
      ...base,
      explicit: transport,
      implicit: reaction,
      sparsity: { implicit: { block: 2 } },
    },
    multirate: { ...base, explicit: transport, fast: reaction, sparsity: { fast: { block: 2 } } },
    threeWay: { ...base, explicit: advection, implicit: diffusion, fast: reaction },
    reacting: { ...base, diffusion, advection, reaction, cellSize: 2 },
    parts: { ...base, parts: [transport, reaction] },
    semi: {
      ...base,
      explicit: sum(advection, reaction),
      operator: (t, _y, v, out) => diffusion(t, v, out),
    },
    wave: {
      tspan: base.tspan,
      u0: Float64Array.from({ length: cells }, (_, i) => profile(i)),
      v0: new Float64Array(cells),
      force(t, x, out) {
        const u = single.fill(x);
        for (let i = 0; i < cells; i++) {
          out[i] = 50 * (u[i] - 2 * u[i + 1] + u[i + 2]) - x[i] ** 3 + Math.cos(t);
        }
      },
    },
  };
}
