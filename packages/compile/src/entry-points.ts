/*
 * The calls that are made most often each go through a function of their own, in which the engine
 * sees one kernel and can inline it. They serve the problem as it was given. Any other call, and any
 * that fails, is left to the `CompiledTerm`.
 */
import type { TermFunction } from '@gnomon-ode/core';
import { compile, COMPILED } from '@gnomon-ode/core/internal';
import type { Fuse, FusedStep, StepDefinition } from '@gnomon-ode/kernels/internal';
import type { CompiledTerm } from './compiled-term.js';

/** V8 shares what it learns among functions with the same text, so each gets a name of its own. */
let made: number = 0;

function entryPoint<F>(
  owner: CompiledTerm,
  signature: string,
  body: string,
  names: Record<string, unknown>,
): F | undefined {
  const { oracle, code } = owner.first;
  const { accepts, slots } = code;
  const scope = {
    oracle,
    accepts,
    numbers: slots.numbers,
    given: owner.setting.params,
    ...names,
  };
  return compile<F>(`return function compiled${made++}(${signature}) { ${body} };`, scope);
}

/** The test that so many calls need no check, which also fetches the parameters. */
function mayRun(calls: number): string {
  return `oracle.allows(${calls}) && accepts(params === undefined ? given : params)`;
}

function fusedStep(owner: CompiledTerm, definition: StepDefinition): FusedStep | undefined {
  const { code, term } = owner.first;
  const step = term && code.fuse(definition, term.backEnd);
  if (step === undefined) return undefined;
  const body = `return ${mayRun(definition.calls)} ? run(t, h, ${step.vectorNames.join()}, numbers) : -1;`;
  return entryPoint(owner, 't, h, vectors, yNew, weights, params', body, { run: step.run });
}

/** The term as the problem holds it. */
export function termFunction(owner: CompiledTerm): TermFunction {
  const { term, layout } = owner.first;
  const general: TermFunction = (t, y, out, params) => owner.evaluate(t, y, undefined, out, params);
  const body = `const isUsual = y.length === ${layout.lengths[0]} && out.length === ${layout.lengths[1]};
    if (isUsual && ${mayRun(1)} && run(t, y, out, numbers) >= 0) return;
    general(t, y, out, params);`;
  const quick =
    term &&
    entryPoint<TermFunction>(owner, 't, y, out, params', body, {
      run: term.run,
      general,
    });
  const steps = new WeakMap<StepDefinition, FusedStep | undefined>();
  const fuse: Fuse = (definition, length) => {
    if (length !== layout.lengths[0]) return undefined;
    if (!steps.has(definition)) steps.set(definition, fusedStep(owner, definition));
    return steps.get(definition);
  };
  return Object.assign(quick ?? general, { [COMPILED]: fuse });
}
