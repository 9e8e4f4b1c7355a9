import { solve } from 'gnomon-ode';
import { compile } from 'gnomon-ode/compile';
import { compiledTermOf } from '../packages/compile/src/internal.js';

/** Solves for a mode of the heat equation on a ring, and reports its error and how the term ran. */
export default function heatOnRing(size: number) {
  const scope = () => ({ size });
  const y0 = Float64Array.from({ length: size }, (_, i) => Math.cos((2 * Math.PI * i) / size));
  const rhs = (t, y, out, p) => {
    for (let i = 0; i < size; i++) {
      out[i] = p.d * Math.exp(-t) * (y[(i + 1) % size] - 2 * y[i] + y[(i + size - 1) % size]);
    }
  };
  const problem = compile({ y0, tspan: [0, 1], params: { d: 0.5 }, rhs }, { scope });
  const decay = Math.exp((1 - 1 / Math.E) * (Math.cos((2 * Math.PI) / size) - 1));
  const errors = ['verner8', 'rodas5p'].map((method) => {
    const { final } = solve(problem, { method, rtol: 1e-9, atol: 1e-11 });
    return Math.max(...final.map((x, i) => Math.abs(x - decay * y0[i])));
  });
  return {
    isRight: Math.max(...errors) < 1e-8,
    backEnd: compiledTermOf(problem.rhs).first.term?.backEnd ?? 'none',
  };
}
