// Prints results of every kind of factorisation, for comparison between environments.
import { solve } from 'gnomon-ode';
import { autoSolver, bandSolver, denseSolver, sparseSolver } from 'gnomon-ode/linsol';
import { pollution } from '../../../examples/classic/pollution.js';
import { reactionDiffusion } from './problems.js';
import {
  contextFor,
  entriesOf,
  gridEntries,
  linearized,
  linearTerm,
  random,
  solveBoth,
} from './support.js';

if (process.argv.includes('--no-wasm')) delete globalThis.WebAssembly;

const next = random(1);
const band = (half) => entriesOf(101, next, (i, j) => Math.abs(i - j) <= half);
// With γ = 3, a third of the diagonal of I − γJ is zero, and sparse pivots must be delayed.
const indefinite = gridEntries(13).map(([i, j]) => [i, j, i === j && i % 3 === 0 ? 1 / 3 : next()]);
const residuals = [
  [denseSolver, 7, entriesOf(7, next, () => true)],
  [denseSolver, 45, entriesOf(45, next, () => true)],
  [bandSolver, 101, band(2)],
  [bandSolver, 101, band(9)],
  [sparseSolver, 169, indefinite],
  [autoSolver, 90, entriesOf(90, next, (i, j) => Math.floor(i / 3) === Math.floor(j / 3))],
].flatMap(([factory, size, entries]) => {
  const solver = linearized(factory, contextFor(size, [linearTerm(entries)]));
  return [0.05, 3].map((gamma) => solveBoth(solver, size, entries, undefined, gamma, next));
});

const posed = ({ start, rhs }) => ({ ...start, rhs });
const [line, square] = [posed(reactionDiffusion(40, 1)), posed(reactionDiffusion(7))];
const finals = [
  [{ ...pollution(), tspan: [0, 0.25] }, {}],
  [line, {}],
  [square, { linearSolver: 'sparse' }],
  [square, { preconditioner: 'ilu0' }],
  [square, { preconditioner: 'block' }],
].map(([problem, options]) => [
  ...solve(problem, { method: 'radau-iia5', fixedStep: 0.05, rtol: 1e-12, atol: 1e-14, ...options })
    .final,
]);
console.log(JSON.stringify({ residuals, finals }));
