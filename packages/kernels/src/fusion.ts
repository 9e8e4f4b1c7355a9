/*
 * How a stepper and a compiled term become one function. The stepper is handed a builder, so it
 * needs only these types, and a program that compiles nothing loads no more code.
 */
import type { Builder } from './builder.js';
import type { ArrayRef, Value } from './ir.js';

/** What a stepper writes its step with. */
export interface StepTools {
  readonly b: Builder;
  readonly t: Value;
  readonly h: Value;
  /** The unknowns. */
  readonly length: number;
  /** The vector that a call passes there, or at that index of its list. If written, it is not read first. */
  vector(place: number | 'yNew' | 'weights', writable: boolean): ArrayRef;
  /** Writes `body` for each index: as a loop, or one by one if they are few. */
  each(body: (index: Value) => void): void;
  /** Writes the term's code, in place of a call. */
  term(t: Value, y: ArrayRef, out: ArrayRef): void;
}

export interface StepDefinition {
  /** How often it writes the term. */
  readonly calls: number;
  /** Returns the step's result, which must not be negative. */
  write(tools: StepTools): Value;
}

/** A negative result means that the step must be taken the usual way, which has the same bits. */
export type FusedStep = (
  t: number,
  h: number,
  vectors: readonly Float64Array[],
  yNew: Float64Array,
  weights: Float64Array,
  params: unknown,
) => number;

/** What a compiled term offers. It keeps the code for each definition, by its identity. */
export type Fuse = (definition: StepDefinition, length: number) => FusedStep | undefined;
