import type { Problem, TermFunction } from 'gnomon-ode';
import { wasmTerm } from 'gnomon-ode/nvector';
import { BINARY } from './binary.js';

const END: number = 0.25;

/** The right side of assembly/advection.ts, which works on the integrator's own memory. */
export function compiledAdvection(): TermFunction {
  const bytes = Uint8Array.from(atob(BINARY), (letter) => letter.charCodeAt(0));
  return wasmTerm(new WebAssembly.Module(bytes));
}

/** The same right side in JavaScript. */
export function scriptedAdvection(_t: number, y: Float64Array, ydot: Float64Array): void {
  const last = y.length - 1;
  const scale = 0.5 * y.length;
  for (let i = 1; i < last; i++) ydot[i] = scale * (y[i - 1] - y[i + 1]);
  ydot[0] = scale * (y[last] - y[1]);
  ydot[last] = scale * (y[last - 1] - y[0]);
}

/** The exact solution of the difference equations: a sine that moves a little slower than 1. */
export function exactWave(points: number, t: number = END): Float64Array {
  const angle = (2 * Math.PI) / points;
  const frequency = points * Math.sin(angle);
  return Float64Array.from({ length: points }, (_, i) => Math.sin(angle * i - frequency * t));
}

/** A sine carried a quarter of the way round a ring of three or more points. */
export function advection(points: number, rhs: TermFunction): Problem {
  return { y0: exactWave(points, 0), tspan: [0, END], rhs };
}
