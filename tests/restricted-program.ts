// Solves the same problems with every family, and prints the results and what the engine allows.
import { families } from './support/families.js';

if (process.argv.includes('no-wasm')) delete globalThis.WebAssembly;

function generatesCode() {
  try {
    return new Function('return true')();
  } catch {
    return false;
  }
}

/** Nonlinear and non-autonomous, with a tridiagonal Jacobian. */
const chain = (n, sparsity) => ({
  y0: Array.from({ length: n }, (_, i) => 1 + Math.sin(i) / 2),
  tspan: [0, 0.5],
  rhs(t, y, ydot) {
    for (let i = 0; i < n; i++) {
      ydot[i] = 3 * ((y[i - 1] ?? 0) - 2 * y[i] + (y[i + 1] ?? 1)) + Math.cos(3 * t) - y[i] ** 2;
    }
  },
  jacobian(_t, y, J) {
    for (let i = 0; i < n; i++) {
      J.set(i, i, -6 - 2 * y[i]);
      if (i > 0) J.set(i, i - 1, 3);
      if (i < n - 1) J.set(i, i + 1, 3);
    }
  },
  ...(sparsity && { sparsity }),
});

const results = {};
function record(name, family, problem, options) {
  // The semi-IMEX and wave-like forms have terms that this Jacobian is not for.
  const posed = family.pose(problem);
  const given = posed.matrix || posed.drift ? { ...problem, jacobian: undefined } : problem;
  const { y, stats } = family.solve(given, { saveAt: [0.23, 0.5], ...options });
  results[name] = { steps: stats.steps, values: y.flatMap((row) => Array.from(row)) };
}

for (const family of families) {
  // Written out in full, in generated loops, in prepared SIMD passes, and beyond small matrices.
  for (const n of [3, 19, 41, 70]) {
    record(`${family.name}, n = ${n}`, family, chain(n), { rtol: 1e-5 });
  }
  if (!family.newton && !family.linearised) continue;
  const large = chain(2101, { band: [1, 1] });
  for (const linearSolver of ['band', 'sparse', 'gmres']) {
    const preconditioner = linearSolver === 'gmres' ? 'ilu0' : undefined;
    const options = { rtol: 1e-3, linearSolver, preconditioner };
    record(`${family.name}, ${linearSolver}`, family, large, options);
  }
}
const allows = { code: generatesCode(), wasm: typeof WebAssembly !== 'undefined' };
console.log(JSON.stringify({ allows, results }));
