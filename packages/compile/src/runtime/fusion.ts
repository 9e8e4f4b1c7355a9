import {
  type ArrayRef,
  Builder,
  type Kernel,
  Rewriter,
  sizeOf,
  type StepDefinition,
} from '@gnomon-ode/kernels/internal';

/** Up to this many unknowns, a step keeps them in registers. */
const MOST_WRITTEN_OUT: number = 8;
/** With more statements, the engine takes longer to optimise a step than most runs last. */
const LONGEST_STEP: number = 16_000;

/** Writes a term's code for other vectors. */
class Inliner extends Rewriter {
  constructor(
    b: Builder,
    private readonly vectors: ReadonlyMap<ArrayRef, ArrayRef>,
  ) {
    super(b);
  }

  protected override array(array: ArrayRef): ArrayRef {
    return this.vectors.get(array) ?? array;
  }
}

export interface FusedKernel {
  /** It takes t, h, the step's vectors and the term's parameters. */
  readonly kernel: Kernel;
  /** Each of those vectors, in terms of the arguments of a `FusedStep`. */
  readonly vectorNames: readonly string[];
}

/** There is none if it would be too long. */
export function fusedKernel(term: Kernel, definition: StepDefinition): FusedKernel | undefined {
  if (sizeOf(term.body) * definition.calls > LONGEST_STEP) return undefined;
  const [y, out, slots] = term.arrays;
  const { length } = y;
  const b = new Builder();
  const vectors: ArrayRef[] = [];
  const vectorNames: string[] = [];
  const result = definition.write({
    b,
    t: b.parameter('real'),
    h: b.parameter('real'),
    length,
    vector(place, writable) {
      vectorNames.push(typeof place === 'number' ? `vectors[${place}]` : place);
      return vectors[vectors.push({ type: 'real', length, writable }) - 1];
    },
    each(body) {
      if (length > MOST_WRITTEN_OUT) b.for(length, body);
      else for (let i = 0; i < length; i++) body(b.int(i));
    },
    term: (t, state, slope) =>
      new Inliner(
        b,
        new Map([
          [y, state],
          [out, slope],
        ]),
      ).inline(term, [t]),
  });
  return { kernel: b.finish([...vectors, slots], result), vectorNames };
}
