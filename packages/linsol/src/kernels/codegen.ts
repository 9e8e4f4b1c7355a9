import { compile } from '@gnomon-ode/core/internal';
import type { Width } from './records.js';

/** What a function is generated for: two sizes below 256, and the kind of matrix. */
export interface Shape {
  readonly rows: number;
  readonly columns: number;
  readonly width: Width;
  readonly mass: boolean;
}

type Source = (shape: Shape) => string;

/** Generated functions; `undefined` where code generation is forbidden. */
const cache: Map<Source, Map<number, unknown>> = new Map();

/** The function that `source` writes for this shape, made once. */
export function generate<T>(source: Source, shape: Shape): T | undefined {
  const key = ((shape.rows * 256 + shape.columns) * 4 + shape.width) * 2 + Number(shape.mass);
  let made = cache.get(source);
  if (!made) cache.set(source, (made = new Map()));
  if (!made.has(key)) made.set(key, compile(`'use strict'; return ${source(shape)};`));
  return made.get(key) as T | undefined;
}

/** `write(k)` for k in [from, to), joined. */
export function repeat(from: number, to: number, write: (k: number) => string): string {
  let text = '';
  for (let k = from; k < to; k++) text += write(k);
  return text;
}

/** Writes statements on named entries. A complex entry x is the two variables xr and xi. */
export class Statements {
  private readonly parts: readonly string[];

  constructor(readonly width: Width) {
    this.parts = width === 1 ? ['r'] : ['r', 'i'];
  }

  /** One statement for the real part, and one for the imaginary part if there is one. */
  each(write: (part: string, offset: number) => string): string {
    return this.parts.map(write).join('');
  }

  /** Declares x as entry `index` after the number `a[base]`. */
  load(x: string, base: string, index: number): string {
    return this.each((p, o) => `let ${x}${p} = a[${base} + ${index * this.width + o}];`);
  }

  store(x: string, base: string, index: number): string {
    return this.each((p, o) => `a[${base} + ${index * this.width + o}] = ${x}${p};`);
  }

  /** Declares x as an entry of `shift` M + (`real` + i `imaginary`) A, from `values[at]`. */
  combine(x: string, at: string, diagonal: boolean, mass: boolean): string {
    const shift = mass ? ` + shift * mass[${at}]` : diagonal ? ' + shift' : '';
    const real = `let ${x}r = real * values[${at}]${shift};`;
    return this.width === 1 ? real : `${real} let ${x}i = imaginary * values[${at}];`;
  }

  /** Declares x as an entry of the right side, which is in the arrays br and bi. */
  read(x: string, index: string): string {
    return this.each((p) => `let ${x}${p} = b${p}[${index}];`);
  }

  write(x: string, index: string): string {
    return this.each((p) => `b${p}[${index}] = ${x}${p};`);
  }

  assign(x: string, y: string): string {
    return this.each((p) => `${x}${p} = ${y}${p};`);
  }

  swap(x: string, y: string): string {
    return this.each((p) => `{ const s = ${x}${p}; ${x}${p} = ${y}${p}; ${y}${p} = s; }`);
  }

  /** An expression. */
  magnitude(x: string): string {
    return this.width === 1 ? `Math.abs(${x}r)` : `(Math.abs(${x}r) + Math.abs(${x}i))`;
  }

  /** Returns false unless a pivot of this magnitude can be inverted. */
  requirePivot(magnitude: string): string {
    return `if (!(${magnitude} > 1e-308 && ${magnitude} < Infinity)) return false;`;
  }

  invert(x: string): string {
    if (this.width === 1) return `${x}r = 1 / ${x}r;`;
    return `{ const s = 1 / ${this.magnitude(x)}, p = ${x}r * s, q = ${x}i * s;
      const f = s / (p * p + q * q); ${x}r = p * f; ${x}i = -q * f; }`;
  }

  /** x *= y. */
  scale(x: string, y: string): string {
    if (this.width === 1) return `${x}r *= ${y}r;`;
    return `{ const s = ${x}r; ${x}r = s * ${y}r - ${x}i * ${y}i; ${x}i = s * ${y}i + ${x}i * ${y}r; }`;
  }

  /** x -= y z. */
  subtract(x: string, y: string, z: string): string {
    if (this.width === 1) return `${x}r -= ${y}r * ${z}r;`;
    return `${x}r -= ${y}r * ${z}r - ${y}i * ${z}i; ${x}i -= ${y}r * ${z}i + ${y}i * ${z}r;`;
  }

  /** x -= z times entry `index` after `a[base]`. */
  subtractStored(x: string, base: string, index: number, z: string): string {
    return `{ ${this.load('e', base, index)} ${this.subtract(x, 'e', z)} }`;
  }

  /** x *= entry `index` after `a[base]`. */
  scaleStored(x: string, base: string, index: number): string {
    return `{ ${this.load('e', base, index)} ${this.scale(x, 'e')} }`;
  }
}
