import { solve, type TermFunction } from 'gnomon-ode';
import {
  advection,
  compiledAdvection,
  scriptedAdvection,
} from '../../../../examples/wasm-term/problem.js';
import { rounded, sideBySide } from '../timing.js';

/** A whole solve on SIMD vectors, with the right side in each language. */
export interface CompiledTermFigures {
  javaScriptMs: number;
  webAssemblyMs: number;
  speedup: number;
}

/** Runs examples/wasm-term. */
export function measureCompiledTerm(points: number = 4000): CompiledTermFigures {
  const solveWith = (rhs: TermFunction): (() => unknown) => {
    const problem = advection(points, rhs);
    return () =>
      solve(problem, { method: 'rk4', fixedStep: 1 / points, vectors: 'simd', saveAt: 'end' });
  };
  const times = sideBySide({
    scripted: solveWith(scriptedAdvection),
    compiled: solveWith(compiledAdvection()),
  });
  return {
    javaScriptMs: rounded(times.scripted),
    webAssemblyMs: rounded(times.compiled),
    speedup: rounded(times.scripted / times.compiled),
  };
}
