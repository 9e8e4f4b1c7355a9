import { compile } from '@gnomon-ode/compile';
import { moduleScopeText } from '@gnomon-ode/compile/internal';
import type { Problem } from '@gnomon-ode/core';

/** A module that also exports its top-level names, which its terms may close over. */
export function withTopLevel(code: string): string {
  return `${code}\nexport const __topLevel = ${moduleScopeText(code)};`;
}

/** A file's own export `scope` adds the names that are not at its top level. */
export function compiled(
  problem: Problem,
  { __topLevel, scope }: Record<string, unknown>,
): Problem {
  const own = Object.getOwnPropertyDescriptors(
    typeof scope === 'function' ? scope() : (scope ?? {}),
  );
  return compile(problem, { scope: Object.defineProperties(__topLevel as object, own) });
}
