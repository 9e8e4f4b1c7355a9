export { autoSpace } from './auto.js';
export { manyVector } from './many-vector.js';
export { plainSpace } from './plain.js';
export { arenaOf, simdSpace } from './simd.js';
export { type Arena, openArena } from './wasm/arena.js';
export { wasmTerm, type WasmTermOptions } from './wasm/term.js';
