import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import asc from 'assemblyscript/asc';
import { describe, expect, it, vi } from 'vitest';
import { solve } from 'gnomon-ode';
import { wasmTerm } from 'gnomon-ode/nvector';
import {
  advection,
  compiledAdvection,
  exactWave,
  scriptedAdvection,
} from '../../../examples/wasm-term/problem.js';
import { embed } from '../../../scripts/build-wasm.js';

async function compile(source: string) {
  const { binary } = await asc.compileString(source, {
    importMemory: true,
    runtime: 'stub',
    use: ['abort='],
  });
  return new WebAssembly.Module(binary);
}

describe('the example', () => {
  it.each(['simd', 'plain'])('matches JavaScript and the exact wave on %s vectors', (vectors) => {
    const rhs = compiledAdvection();
    for (const n of [101, 200, 3]) {
      const options = { method: 'rk4', fixedStep: 1e-3, vectors };
      const { final } = solve(advection(n, rhs), options);
      expect(final).toEqual(solve(advection(n, scriptedAdvection), options).final);
      exactWave(n).forEach((value, i) => expect(final[i]).toBeCloseTo(value, 9));
    }
  });

  it('embeds the binary of its source', async () => {
    const path = (name: string) =>
      fileURLToPath(new URL(`../../../examples/wasm-term/${name}`, import.meta.url));
    expect(await embed(path('assembly/advection.ts'))).toBe(
      readFileSync(path('binary.ts'), 'utf8'),
    );
  });
});

describe('wasmTerm', () => {
  it('passes imports, and gives the function the addresses of the vectors themselves', async () => {
    const module = await compile(`
      @external("env", "rate") declare function rate(y: usize, ydot: usize): f64;
      export function decay(t: f64, y: usize, ydot: usize): void {
        store<f64>(ydot, rate(y, ydot) * load<f64>(y));
      }`);
    const rate = vi.fn(() => -2);
    const term = wasmTerm(module, { name: 'decay', imports: { env: { rate } } });
    const rhs: typeof term = (t, y, ydot) => {
      term(t, y, ydot);
      expect(rate).toHaveBeenLastCalledWith(y.byteOffset, ydot.byteOffset);
    };
    expect(
      solve({ y0: [1], tspan: [0, 1], rhs }, { method: 'tsitouras5', vectors: 'simd' }).final[0],
    ).toBeCloseTo(Math.exp(-2), 5);
    expect(() => wasmTerm(module)).toThrow('module: cannot be linked');
    expect(() => wasmTerm(module, { name: 'decoy', imports: { env: { rate } } })).toThrow(
      '"decay"',
    );
  });

  it('keeps the static data of two modules apart', async () => {
    const source = (value: number) => `
      export function rhs(t: f64, y: usize, ydot: usize): void {
        store<f64>(ydot, load<f64>(memory.data<f64>([${value}])));
      }`;
    const parts = [wasmTerm(await compile(source(1))), wasmTerm(await compile(source(10)))];
    const { final } = solve(
      { y0: [0], tspan: [0, 1], parts },
      { method: 'rk4', fixedStep: 0.25, vectors: 'simd' },
    );
    expect(final[0]).toBeCloseTo(11, 12);
  });

  it('refuses what is not a module on our memory', () => {
    const empty = Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0);
    expect(() => wasmTerm(empty)).toThrow('expected a WebAssembly.Module');
    expect(() => wasmTerm(new WebAssembly.Module(empty))).toThrow('env.memory');
  });
});
