export type Operator = 'add' | 'mul' | 'div' | 'max' | 'abs' | 'square';

/** A value at one entry. `stored` is the value that the formula writes there. */
export type Expression =
  | { readonly kind: 'vector' | 'scalar'; readonly index: number }
  | { readonly kind: 'stored' }
  | { readonly kind: Operator; readonly operands: readonly Expression[] };

/** One pass over `vectors` inputs. Both expressions see the entries from before the write. */
export interface Formula {
  readonly vectors: number;
  readonly scalars: number;
  /** Written to the output. */
  readonly store?: Expression | undefined;
  /** Summed over the entries, and returned. */
  readonly sum?: Expression | undefined;
}

/** The most terms in a combination. It keeps modules under the 4 KiB that any page may compile. */
export const MAX_TERMS: number = 24;
/** The same for the two combinations of a prepared pass together, whose kernel is longer. */
export const MAX_PREPARED_TERMS: number = 40;

const vector = (index: number): Expression => ({ kind: 'vector', index });
const scalar = (index: number): Expression => ({ kind: 'scalar', index });
const apply = (kind: Operator, ...operands: Expression[]): Expression => ({ kind, operands });

/** The sum of `count` inputs from `first` on, each times the scalar of the same index. */
function weightedSum(first: number, count: number): Expression {
  const term = (index: number): Expression => apply('mul', scalar(index), vector(index));
  let sum = term(first);
  for (let j = 1; j < count; j++) sum = apply('add', sum, term(first + j));
  return sum;
}

/** Stores a combination of `stored` inputs, and measures one of the next `measured` in the last. */
function combination(stored: number, measured: number): Formula {
  const terms = stored + measured;
  const store = stored > 0 ? weightedSum(0, stored) : undefined;
  if (measured === 0) return { vectors: terms, scalars: terms, store };
  const sum = apply('square', apply('mul', weightedSum(stored, measured), vector(terms)));
  return { vectors: terms + 1, scalars: terms, store, sum };
}

/** The inputs are y, then x unless it is y, then atol if a vector; the scalars 1, rtol and atol. */
function errorWeights(twoStates: boolean, vectorAtol: boolean): Formula {
  const states = twoStates ? 2 : 1;
  const sizeOfY = apply('abs', vector(0));
  const size = twoStates ? apply('max', sizeOfY, apply('abs', vector(1))) : sizeOfY;
  const atol = vectorAtol ? vector(states) : scalar(2);
  return {
    vectors: vectorAtol ? states + 1 : states,
    scalars: 3,
    store: apply('div', scalar(0), apply('add', apply('mul', scalar(1), size), atol)),
    sum: apply('square', apply('mul', vector(0), { kind: 'stored' })),
  };
}

/* Formulas go by small integers, so that finding a kernel is one array access. */
export const MULTIPLY: number = 0;
export const DIVIDE: number = 1;
export const DOT: number = 2;
export const NORM: number = 3;
const FIRST_WEIGHTS: number = 4;
const FIRST_COMBINATION: number = 8;

export function weightsId(twoStates: boolean, vectorAtol: boolean): number {
  return FIRST_WEIGHTS + (twoStates ? 1 : 0) + (vectorAtol ? 2 : 0);
}

export function combinationId(stored: number, measured: number): number {
  return FIRST_COMBINATION + measured * (MAX_TERMS + 1) + stored;
}

export function formulaOf(id: number): Formula {
  if (id >= FIRST_COMBINATION) {
    const code = id - FIRST_COMBINATION;
    return combination(code % (MAX_TERMS + 1), Math.floor(code / (MAX_TERMS + 1)));
  }
  if (id >= FIRST_WEIGHTS)
    return errorWeights((id - FIRST_WEIGHTS) % 2 === 1, id - FIRST_WEIGHTS > 1);
  const pair = apply(id === DIVIDE ? 'div' : 'mul', vector(0), vector(1));
  if (id === MULTIPLY || id === DIVIDE) return { vectors: 2, scalars: 0, store: pair };
  return { vectors: 2, scalars: 0, sum: id === DOT ? pair : apply('square', pair) };
}
