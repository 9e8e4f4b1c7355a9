import type { Method, MethodInfo, Plugin, Problem, RunOptions, Solution } from '@gnomon-ode/core';
import { check, type Known } from '@gnomon-ode/core/internal';
import type { Integrator } from '@gnomon-ode/integrator';
import {
  checkOrder as checkTable,
  type OrderOptions,
  type OrderReport,
} from '@gnomon-ode/tableaus';
import type { Container } from 'inversify';
import { KINDS } from './container/tokens.js';
import { engineFor, registryOf } from './engines.js';
import { withNamedHalves } from './named-tables.js';

/** The options of `solve` and `createIntegrator`. */
export interface Options<V = Float64Array, P = unknown> extends RunOptions<V, P> {
  /** The container to look names up in. By default it has the built-in parts alone. */
  container?: Container;
}

/**
 * Integrates a problem over its `tspan`.
 * @throws `InputError` for a bad problem or option, and `IntegrationError` if the run cannot go on.
 */
export function solve<V = Float64Array, P = unknown>(
  problem: Problem<V, P>,
  options?: Options<V, Known<P>>,
): Solution {
  return engineFor(options).solve(problem, options);
}

/** As `solve`, with the same result, but it lets other tasks run between steps. */
export async function solveAsync<V = Float64Array, P = unknown>(
  problem: Problem<V, P>,
  options?: Options<V, Known<P>>,
): Promise<Solution> {
  return engineFor(options).solveAsync(problem, options);
}

/** A run that the caller moves forward, a step at a time or to a time. */
export function createIntegrator<V = Float64Array, P = unknown>(
  problem: Problem<V, P>,
  options?: Options<V, Known<P>>,
): Integrator<V> {
  return engineFor(options).createIntegrator(problem, options);
}

/**
 * Goes on from the bytes of `integrator.checkpoint()`, to the same bits as if nothing had happened.
 * Options that are plain data come from the checkpoint; give those that hold functions again.
 */
export function restoreIntegrator<V = Float64Array, P = unknown>(
  problem: Problem<V, P>,
  bytes: Uint8Array,
  options?: Options<V, Known<P>>,
): Integrator<V> {
  return engineFor(options).restoreIntegrator(problem, bytes, options);
}

/** The registered methods. */
export function listMethods(container?: Container): MethodInfo[] {
  return Object.values(registryOf(container).all('methods')).map(
    ({ name, family, order, embeddedOrder = null, source }) => ({
      name,
      family,
      order,
      embeddedOrder,
      ...(source === undefined ? {} : { source }),
    }),
  );
}

/** A registered method, with a copy of its table if it has one. */
export function getMethod(name: string, container?: Container): Method {
  check.text(name, 'name');
  const method = registryOf(container).get('methods', name, 'method');
  return {
    ...method,
    create: (context) => method.create(context),
    table: structuredClone(method.table),
  };
}

/**
 * The orders that a table of any kind attains, from its order conditions, and the conditions that
 * stop it from going higher. A method, or the name of a built-in one, stands for its table.
 */
export function checkOrder(table: object | string, options?: OrderOptions): OrderReport {
  const registry = registryOf(undefined);
  const given = typeof table === 'string' ? registry.get('methods', table, 'table') : table;
  return checkTable(withNamedHalves(registry, given, 'table'), options);
}

/** The registered names of one kind of part. */
export function listParts(kind: keyof Plugin, container?: Container): string[] {
  check.oneOf(...KINDS)(kind, 'kind');
  return registryOf(container).names(kind);
}
