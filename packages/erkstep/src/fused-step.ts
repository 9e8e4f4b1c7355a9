import { COMPILED } from '@gnomon-ode/core/internal';
import type {
  ArrayRef,
  Fuse,
  FusedStep,
  StepDefinition,
  StepTools,
  Value,
} from '@gnomon-ode/kernels/internal';
import type { ExplicitPlan } from './plan.js';
import { SmallKernels } from './small-kernel.js';
import { errorEntry, stageEntry } from './step-formulas.js';

/** The list of vectors holds y, and then the stage derivatives. */
function writeStep(
  plan: ExplicitPlan,
  estimate: boolean,
  { b, t, h, length, vector, each, term }: StepTools,
): Value {
  const { stages, A, c, homes, errorWeights, endsOnLastStage, table } = plan;
  const y = vector(0, false);
  const slopes: ArrayRef[] = [];
  homes.forEach((home, j) => slopes.push(home === j ? vector(j + 1, j > 0) : slopes[home]));
  const [z, weights] = [vector('yNew', true), vector('weights', false)];
  const at = (array: ArrayRef, i: Value): Value => b.load(array, i);
  const advance = (row: ArrayLike<number>, count: number): void =>
    each((i) =>
      b.store(
        z,
        i,
        stageEntry(b, row, count, h, at(y, i), (j) => at(slopes[j], i)),
      ),
    );
  const norm = (row: ArrayLike<number>): Value => {
    const squares = b.variable('real');
    b.assign(squares, 0);
    each((i) => {
      const e = errorEntry(b, row, h, at(weights, i), (j) => at(slopes[j], i));
      b.assign(squares, b.add(b.read(squares), b.mul(e, e)));
    });
    return b.apply('sqrt', b.mul(b.read(squares), 1 / length));
  };

  for (let j = 1; j < stages; j++) {
    advance(A[j], j);
    term(b.add(t, b.mul(c[j], h)), z, slopes[j]);
  }
  if (!endsOnLastStage) advance(plan.b, stages);
  if (!estimate || !errorWeights) return b.constant(0);
  const error = norm(errorWeights);
  if (!table.coarseError) return error;
  // As in `sharpenedError`.
  const ratio = b.div(norm(table.coarseError), error);
  return b.select(
    b.eq(error, 0),
    0,
    b.div(error, b.apply('sqrt', b.add(1, b.mul(0.01, b.mul(ratio, ratio))))),
  );
}

const definitions: WeakMap<ExplicitPlan, StepDefinition[]> = new WeakMap();

/**
 * A step with the code of the term inside it, if that is compiled and short. It gives the bits of
 * the small kernels, which take the steps that it does not.
 */
export function fusedStep(
  plan: ExplicitPlan,
  n: number,
  estimate: boolean,
  term: object,
): FusedStep | undefined {
  const fuse = (term as { [COMPILED]?: Fuse })[COMPILED];
  if (fuse === undefined || !SmallKernels.of(plan, n, estimate).general) return undefined;
  const known =
    definitions.get(plan) ??
    [false, true].map((estimates): StepDefinition => ({
      calls: plan.stages - 1,
      write: (tools) => writeStep(plan, estimates, tools),
    }));
  definitions.set(plan, known);
  return fuse(known[Number(estimate)], n);
}
