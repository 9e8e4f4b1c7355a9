import {
  type ArrayRef,
  type Kernel,
  Rewriter,
  type Statement,
  type Value,
  type Variable,
} from '@gnomon-ode/kernels/internal';
import { activeIn, type Holder } from './activity.js';
import { chainRule } from './rules.js';

/** What a directional derivative is taken along: t, y, or y and the parameters. */
export type Direction = 'time' | 'state' | 'all';

/** Forward differentiation: beside each number that may change, the code carries its change. */
class Tangent extends Rewriter {
  private readonly changes: Map<Value, Value | undefined> = new Map();
  private readonly shadows: Map<Holder, ArrayRef | Variable> = new Map();
  private readonly active: Set<Holder>;
  private readonly out: ArrayRef;
  private readonly scratch: ArrayRef;

  constructor(
    private readonly kernel: Kernel,
    direction: Direction,
  ) {
    super();
    const [y, out, slots] = kernel.arrays;
    const seeds = { time: [kernel.parameters[0]], state: [y], all: [y, slots] }[direction];
    this.active = activeIn(kernel, seeds).add(out);
    [this.out, this.scratch] = [out, { ...out }];
    if (direction === 'time') this.changes.set(kernel.parameters[0], this.b.constant(1));
  }

  build(): Kernel {
    const [y, out, slots] = this.kernel.arrays;
    const seeds = [y, slots].filter((array) => this.active.has(array));
    const shadows = [out, ...seeds].map((array) => this.shadow(array));
    return { ...this.rewrite(this.kernel), arrays: [y, shadows[0], slots, ...shadows.slice(1)] };
  }

  /** The term's own value is not asked for, so what only computes that is dead code. */
  protected override array(array: ArrayRef): ArrayRef {
    return array === this.out ? this.scratch : array;
  }

  protected override statement(s: Statement): void {
    const { b, active, changes } = this;
    super.statement(s);
    if (s.kind === 'store' && active.has(s.array)) {
      b.store(this.shadow(s.array), this.image(s.index), changes.get(s.value) ?? 0);
    } else if (s.kind === 'assign' && active.has(s.variable)) {
      b.assign(this.shadow(s.variable), changes.get(s.value) ?? 0);
    } else if (s.kind === 'value' && active.has(s)) changes.set(s, this.change(s));
  }

  private change(value: Value): Value | undefined {
    const args = value.args.map((arg) => this.image(arg));
    if (value.array) return this.b.load(this.shadow(value.array), args[0]);
    if (value.variable) return this.b.read(this.shadow(value.variable));
    return chainRule(
      this.b,
      value,
      args,
      this.image(value),
      value.args.map((arg) => this.changes.get(arg)),
    );
  }

  private shadow<T extends ArrayRef | Variable>(holder: T): T {
    if (!this.shadows.has(holder)) this.shadows.set(holder, { ...holder, contents: undefined });
    return this.shadows.get(holder) as T;
  }
}

/**
 * The derivative of a term's kernel. It takes the same arrays, and writes the derivative to the
 * output. After them come the change of y and that of the parameters, if it is along them.
 */
export function tangentKernel(kernel: Kernel, direction: Direction): Kernel {
  return new Tangent(kernel, direction).build();
}
