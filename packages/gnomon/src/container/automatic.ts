// The built-in parts named `auto` choose among other parts, and so use a replacement of one.
import type { LinearSolverFactory, VectorSpaceFactory } from '@gnomon-ode/core';
import { autoSolverWith, AUTO_CHOICES } from '@gnomon-ode/linsol/internal';
import { arenaOf } from '@gnomon-ode/nvector';
import type { Registry } from './registry.js';

function choosesCustomSolver(registry: Registry, name: string): boolean {
  if (name !== 'auto' || registry.custom('linearSolvers', name)) return false;
  return AUTO_CHOICES.some((choice) => registry.custom('linearSolvers', choice));
}

export function isCustomLinearSolver(registry: Registry, name: string): boolean {
  return (
    registry.custom('linearSolvers', name) !== undefined || choosesCustomSolver(registry, name)
  );
}

export function linearSolverNamed(registry: Registry, name: string): LinearSolverFactory {
  return choosesCustomSolver(registry, name)
    ? autoSolverWith((choice) => registry.custom('linearSolvers', choice))
    : registry.get('linearSolvers', name, 'linearSolver');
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
