// The built-in parts named `auto` choose among other parts, and so use a replacement of one.
import type { LinearSolverFactory, VectorSpaceFactory } from '@gnomon-ode/core';
import { arenaOf } from '@gnomon-ode/nvector';
import type { Registry } from './registry.js';

export function isCustomLinearSolver(registry: Registry, name: string): boolean {
  return registry.custom('linearSolvers', name) !== undefined;
}

export function linearSolverNamed(registry: Registry, name: string): LinearSolverFactory {
  return registry.get('linearSolvers', name, 'linearSolver');
}

export function vectorsNamed(registry: Registry, name: string): VectorSpaceFactory<unknown> {
  const named = registry.get('vectors', name, 'vectors');
  if (name !== 'auto' || registry.custom('vectors', name)) return named;
  if (!registry.custom('vectors', 'plain') && !registry.custom('vectors', 'simd')) return named;
  return (length) => {
    const space = named(length);
    const custom = registry.custom('vectors', arenaOf(space) ? 'simd' : 'plain');
    if (custom === undefined) return space;
    space.dispose();
    return custom(length);
  };
}
