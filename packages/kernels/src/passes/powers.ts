import { isConstant, type Value } from '../ir.js';
import { Rewriter } from '../rewriter.js';

/** Each product adds a rounding error, so higher powers are left to `pow`. */
const HIGHEST_EXPANDED: number = 8;

/** Writes small whole and half powers as products and square roots. */
export class PowerExpander extends Rewriter {
  protected override value(value: Value): Value {
    const exponent = value.op === 'pow' ? this.image(value.args[1]) : undefined;
    if (!exponent || !isConstant(exponent)) return super.value(value);
    const size = Math.abs(exponent.number);
    if (size > HIGHEST_EXPANDED || !Number.isInteger(2 * size)) return super.value(value);
    const { b } = this;
    const x = this.image(value.args[0]);
    let power = this.whole(x, Math.floor(size));
    if (!Number.isInteger(size)) {
      // Unlike sqrt, pow drops the signs of −0 and −∞.
      const root = b.apply('sqrt', b.select(b.eq(x, -Infinity), Infinity, x));
      power = b.abs(b.mul(power, root));
    }
    return exponent.number < 0 ? b.div(1, power) : power;
  }

  private whole(x: Value, n: number): Value {
    if (n < 2) return n === 1 ? x : this.b.constant(1);
    const half = this.whole(x, n >> 1);
    const even = this.b.mul(half, half);
    return n % 2 === 0 ? even : this.b.mul(even, x);
  }
}
