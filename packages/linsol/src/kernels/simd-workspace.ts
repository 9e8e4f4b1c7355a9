import { type Arena, openArena } from '@gnomon-ode/nvector';
import { BINARY } from './binary.js';
import { PlainWorkspace } from './plain-workspace.js';
import { PIVOT_THRESHOLD, type Width, type Workspace } from './workspace.js';

/** The exports of assembly/lu.ts. */
type Kernels = Record<
  'eliminate' | 'update' | 'subtractProduct' | 'forward' | 'backward',
  (...values: number[]) => number
>;

/** Tiles read, and write back unchanged, a few numbers past the end of a block. */
const SLACK: number = 8;

/** `null` if it cannot be compiled here. */
let compiled: WebAssembly.Module | null | undefined;

function compile(): WebAssembly.Module | null {
  try {
    return new WebAssembly.Module(Uint8Array.from(atob(BINARY), (byte) => byte.charCodeAt(0)));
  } catch {
    return null;
  }
}

class SimdWorkspace implements Workspace {
  readonly pivots: Int32Array;
  private readonly base: number;
  private readonly pivotAddress: number;

  /** @param bytes The size of an entry. */
  constructor(
    private readonly arena: Arena,
    private readonly kernels: Kernels,
    readonly data: Float64Array,
    pivots: number,
    private readonly bytes: number,
  ) {
    this.base = data.byteOffset;
    this.pivotAddress = this.base + data.byteLength + 8 * SLACK;
    this.pivots = new Int32Array(data.buffer, this.pivotAddress, pivots);
  }

  eliminate(
    at: number,
    stride: number,
    from: number,
    to: number,
    rows: number,
    columns: number,
    candidates: number,
  ): number {
    const { base, bytes, kernels } = this;
    return kernels.eliminate(
      base + at * bytes,
      stride * bytes,
      bytes,
      from,
      to,
      rows,
      columns,
      candidates,
      PIVOT_THRESHOLD,
      this.pivotAddress,
    );
  }

  update(
    at: number,
    stride: number,
    from: number,
    to: number,
    rows: number,
    left: number,
    right: number,
  ): void {
    const { base, bytes, kernels } = this;
    kernels.update(base + at * bytes, stride * bytes, bytes, from, to, rows, left, right);
  }

  subtractProduct(
    at: number,
    stride: number,
    rows: number,
    columns: number,
    x: number,
    y: number,
  ): void {
    const { base, bytes, kernels } = this;
    kernels.subtractProduct(
      base + at * bytes,
      stride * bytes,
      bytes,
      rows,
      columns,
      base + x * bytes,
      base + y * bytes,
    );
  }

  forward(at: number, stride: number, count: number, x: number): void {
    const { base, bytes, kernels } = this;
    kernels.forward(base + at * bytes, stride * bytes, bytes, count, base + x * bytes);
  }

  backward(at: number, stride: number, count: number, columns: number, x: number): void {
    const { base, bytes, kernels } = this;
    kernels.backward(base + at * bytes, stride * bytes, bytes, count, columns, base + x * bytes);
  }

  release(): void {
    this.arena.release();
  }
}

/** A zeroed workspace, on SIMD where that is possible. */
export function createWorkspace(entries: number, pivots: number, width: Width): Workspace {
  const length = entries * width + SLACK + Math.ceil(pivots / 2);
  if (compiled === undefined) compiled = compile();
  const arena = compiled ? openArena(8 * length) : undefined;
  const memory = arena?.allocate(length);
  if (!compiled || !arena || !memory) return new PlainWorkspace(entries, pivots, width);
  const kernels = arena.exportsOf(compiled) as Kernels;
  return new SimdWorkspace(arena, kernels, memory.subarray(0, entries * width), pivots, 8 * width);
}
