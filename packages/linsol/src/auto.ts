import type {
  Archive,
  LinearSolver,
  LinearSolverContext,
  StepFailure,
  Term,
} from '@gnomon-ode/core';
import { couplesRanks, exactPlan, LARGEST_UNASKED_DENSE } from './direct.js';
import type { AssemblyPlan } from './jacobian/assembly.js';
import { activeTerms } from './jacobian/parts.js';
import { MatrixFreeSolver, narrowContext } from './krylov/matrix-free.js';
import { isDistributed } from './local-entries.js';
import { bandFactorEntries } from './lu/window-lu.js';
import { learningLu } from './lu/factorize.js';
import { chooseLayout } from './matrices/layout.js';
import {
  declaredStructure,
  entryCount,
  isDense,
  type Structure,
  TooLarge,
} from './matrices/structure.js';
import { MatrixSolver } from './matrix-solver.js';
import { ilu0Preconditioner } from './preconditioners.js';
import { analyse } from './sparse/analysis.js';

/** Up to this size, a term that says nothing of its Jacobian is differenced as dense. */
const DETECT_ABOVE: number = 500;
/** What direct factors may cost: numbers stored (768 MiB), and multiplications (some seconds). */
const MOST_NUMBERS: number = 3 * 2 ** 25;
const MOST_MULTIPLICATIONS: number = 5e10;

function isAffordable(layout: Structure, complex: boolean): boolean {
  const entries = complex ? MOST_NUMBERS / 3 : MOST_NUMBERS;
  if (isDense(layout)) return layout.size <= LARGEST_UNASKED_DENSE;
  if (layout.kind === 'band') return bandFactorEntries(layout) <= entries;
  if (layout.kind === 'block') return entryCount(layout) <= entries;
  return (analyse(layout, entries)?.multiplications ?? Infinity) <= MOST_MULTIPLICATIONS;
}

/** A band too wide to factor is mostly empty, as a rule, so its real entries are looked for. */
function withoutWideBand<V>(term: Term<V>, { space, complex }: LinearSolverContext<V>): Term<V> {
  const { sparsity } = term;
  if (typeof sparsity !== 'object' || !('band' in sparsity)) return term;
  if (sparsity.band[0] + sparsity.band[1] < 64) return term;
  const fits = isAffordable(declaredStructure(space.length, sparsity), complex);
  return fits ? term : { ...term, sparsity: 'detect' };
}

type Stage = 'direct' | 'preconditioned' | 'matrix-free';

/** A direct solver that turns to GMRES if the matrix proves too large once its entries are known. */
class LargeSolver<V> implements LinearSolver<V> {
  /** Present only while the solver is matrix-free, as the contract has it. */
  track: ((t: number, y: V, fy: V, gamma: number) => void) | undefined = undefined;
  private stage: Stage = 'direct';
  private solver: MatrixSolver<V> | MatrixFreeSolver<V>;

  constructor(private readonly context: LinearSolverContext<V>) {
    const plan: AssemblyPlan = {
      ...exactPlan('auto'),
      differenceDenselyUpTo: DETECT_ABOVE,
      layout(entries) {
        const layout = chooseLayout(entries, 'auto');
        const narrow = layout.kind !== 'pattern' && entryCount(layout) <= 64 * layout.size;
        if (narrow || isAffordable(layout, context.complex)) return layout;
        throw new TooLarge('the factors would be too large', entries.kind === 'pattern');
      },
    };
    try {
      this.solver = new MatrixSolver(context, plan, learningLu);
    } catch (error) {
      this.solver = this.retreat(error);
    }
  }

  linearize(t: number, y: V, fy: V, h: number): StepFailure | undefined {
    try {
      return this.solver.linearize(t, y, fy, h);
    } catch (error) {
      this.solver = this.retreat(error);
      return this.linearize(t, y, fy, h);
    }
  }

  factor(gamma: number, t: number): StepFailure | undefined {
    return this.solver.factor(gamma, t);
  }

  solve(b: V, tolerance: number): StepFailure | undefined {
    return this.solver.solve(b, tolerance);
  }

  factorComplex(gammaReal: number, gammaImaginary: number, t: number): StepFailure | undefined {
    return this.solver.factorComplex(gammaReal, gammaImaginary, t);
  }

  solveComplex(bReal: V, bImaginary: V, tolerance: number): StepFailure | undefined {
    return this.solver.solveComplex(bReal, bImaginary, tolerance);
  }

  persist(archive: Archive<V>): void {
    const stage = archive.json('stage', this.stage);
    if (stage !== this.stage) this.solver = this.enter(stage);
    this.solver.persist(archive.section(stage));
  }

  private retreat(error: unknown): MatrixFreeSolver<V> {
    if (!(error instanceof TooLarge) || this.stage === 'matrix-free') throw error;
    return this.enter(error.storable && this.stage === 'direct' ? 'preconditioned' : 'matrix-free');
  }

  private enter(stage: Stage): MatrixFreeSolver<V> {
    const preconditioner = stage === 'preconditioned' ? ilu0Preconditioner : undefined;
    const solver = new MatrixFreeSolver(this.context, 'gmres', preconditioner);
    this.stage = stage;
    this.track = (t, y, fy, gamma) => solver.track(t, y, fy, gamma);
    return solver;
  }
}

/** Chooses a solver from the sparsity, the size and the options. */
export function autoSolver<V>(context: LinearSolverContext<V>): LinearSolver<V> {
  const { space, preconditioner, options } = context;
  if (preconditioner || options.krylov || couplesRanks(context)) {
    return new MatrixFreeSolver(context, 'gmres');
  }
  if (space.globalLength <= DETECT_ABOVE || isDistributed(space)) {
    const { denseUpTo, fallback, layout } = exactPlan('auto');
    const plan = { denseUpTo, fallback, layout, differenceDenselyUpTo: DETECT_ABOVE };
    return new MatrixSolver(context, plan, learningLu);
  }
  const onlyProducts = (term: Term<V>): boolean =>
    term.jacobianTimes !== undefined && !term.jacobian && !term.sparsity;
  if (activeTerms(context).some(onlyProducts)) return new MatrixFreeSolver(context, 'gmres');
  const terms = context.terms.map((term) => withoutWideBand(term, context));
  return new LargeSolver(narrowContext(context, terms));
}
