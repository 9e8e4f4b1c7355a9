import type { LinearSolverFactory, Problem } from 'gnomon-ode';
import { autoSolver } from 'gnomon-ode/linsol';

/** A + B ⇌ C + D by mass action. The index −1 stands for no species. */
interface Reaction {
  readonly species: readonly [a: number, b: number, c: number, d: number];
  readonly forward: number;
  readonly backward: number;
}

/** Numbers in [0, 1) from the minimal standard generator (Park and Miller 1988). */
function uniformNumbers(seed: number): () => number {
  let state = seed;
  return () => (state = (48271 * state) % 2147483647) / 2147483647;
}

/**
 * A closed metabolic network. The first `2 * pairs` species are hubs: pairs of cofactors such as ATP
 * and ADP, one of which takes part in every second reaction. Each other species is made from an
 * earlier one, and half as many reactions again join any two. Rates span seven decades.
 *
 * Every reaction is in detailed balance at `equilibrium`. The start is reached from there by running
 * reactions, so it has the same conserved totals, and the solution ends at `equilibrium`.
 */
export function hubNetwork(
  size: number,
  pairs: number,
  seed: number = 1,
): { problem: Problem; equilibrium: Float64Array } {
  const next = uniformNumbers(seed);
  const hubs = 2 * pairs;
  const pick = (from: number, to: number): number => from + Math.floor((to - from) * next());
  const equilibrium = Float64Array.from({ length: size }, (_, i) =>
    i < hubs ? 1 + next() : 10 ** (-3 * next()),
  );
  const level = (y: Float64Array, i: number): number => (i < 0 ? 1 : y[i]);
  const reactions: Reaction[] = [];
  const join = (from: number, to: number): void => {
    const hub = next() < 0.5 ? pick(0, hubs) : -1;
    const partner = hub < 0 ? -1 : hub ^ 1;
    const flux = 10 ** (7 * next() - 3) * Math.min(equilibrium[from], equilibrium[to]);
    reactions.push({
      species: [from, hub, to, partner],
      forward: flux / (equilibrium[from] * level(equilibrium, hub)),
      backward: flux / (equilibrium[to] * level(equilibrium, partner)),
    });
  };
  for (let i = hubs + 1; i < size; i++) join(pick(Math.max(hubs, i - 20), i), i);
  for (let k = 0; k < size / 2; k++) join(pick(hubs, size), pick(hubs, size));

  const run = (y: Float64Array, [a, b, c, d]: Reaction['species'], amount: number): void => {
    y[a] -= amount;
    y[c] += amount;
    if (b < 0) return;
    y[b] -= amount;
    y[d] += amount;
  };
  const y0 = equilibrium.slice();
  for (const { species } of reactions) {
    run(y0, species, 0.9 * next() * Math.min(y0[species[0]], level(y0, species[1])));
  }
  const rhs: Problem['rhs'] = (_t, y, ydot) => {
    for (const { species, forward, backward } of reactions) {
      const there = forward * y[species[0]] * level(y, species[1]);
      run(ydot, species, there - backward * y[species[2]] * level(y, species[3]));
    }
  };
  return { problem: { y0, tspan: [0, 1e7], rhs }, equilibrium };
}

/** The evaluations of a run, by what they were for. */
export interface Calls {
  /** Detection, differences, and the products of a Schur complement. */
  jacobians: number;
  /** The products inside linear solves. */
  solves: number;
  steps: number;
}

/** The default linear solver, and a copy of the problem that counts the calls of `rhs`. */
export function countingSolver(problem: Problem): {
  linearSolver: LinearSolverFactory;
  counted: Problem;
  calls: Calls;
} {
  const calls: Calls = { jacobians: 0, solves: 0, steps: 0 };
  let purpose: keyof Calls = 'steps';
  const during =
    <A extends unknown[], R>(own: keyof Calls, work: (...args: A) => R) =>
    (...args: A): R => {
      purpose = own;
      const result = work(...args);
      purpose = 'steps';
      return result;
    };
  const linearSolver: LinearSolverFactory = (context) => {
    const solver = autoSolver(context);
    solver.linearize = during('jacobians', solver.linearize.bind(solver));
    solver.factor = during('jacobians', solver.factor.bind(solver));
    solver.solve = during('solves', solver.solve.bind(solver));
    solver.factorComplex &&= during('jacobians', solver.factorComplex.bind(solver));
    solver.solveComplex &&= during('solves', solver.solveComplex.bind(solver));
    return solver;
  };
  const rhs: Problem['rhs'] = (...args) => {
    calls[purpose]++;
    return problem.rhs?.(...args);
  };
  return { linearSolver, counted: { ...problem, rhs }, calls };
}
