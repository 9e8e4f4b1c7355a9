import { Builder } from '../builder.js';
import type { Value } from '../ir.js';
import type { Operand } from '../values.js';

/** The unevaluated sum of a number and a small correction (Dekker, 1971). */
export type Precise = readonly Operand[];

/** A builder with the arithmetic that the elementary functions share. */
export class PreciseBuilder extends Builder {
  /** Σ coefficient(k) xᵏ for k below `terms`, by Estrin's scheme, whose steps overlap. */
  series(x: Value, terms: number, coefficient: (k: number) => number): Value {
    // The first term comes last, where it adds the one rounding error that matters.
    let level: Operand[] = Array.from({ length: terms - 1 }, (_, k) => coefficient(k + 1));
    for (let power = x; level.length > 1; power = this.mul(power, power)) {
      const next: Operand[] = [];
      for (let k = 0; k < level.length; k += 2) {
        next.push(
          k + 1 < level.length ? this.add(level[k], this.mul(level[k + 1], power)) : level[k],
        );
      }
      level = next;
    }
    return this.add(coefficient(0), this.mul(x, level[0]));
  }

  exactSum(a: Operand, b: Operand): [Value, Value] {
    const sum = this.add(a, b);
    const fromB = this.sub(sum, a);
    return [sum, this.add(this.sub(a, this.sub(sum, fromB)), this.sub(b, fromB))];
  }

  /** The same, if |a| ≥ |b|. */
  orderedSum(a: Operand, b: Operand): [Value, Value] {
    const sum = this.add(a, b);
    return [sum, this.sub(b, this.sub(sum, a))];
  }

  exactProduct(a: Operand, b: Operand): [Value, Value] {
    const product = this.mul(a, b);
    const [[a1, a2], [b1, b2]] = [this.halves(a), this.halves(b)];
    const error = [this.mul(a1, b2), this.mul(a2, b1), this.mul(a2, b2)].reduce(
      (sum, term) => this.add(sum, term),
      this.sub(this.mul(a1, b1), product),
    );
    return [product, error];
  }

  /** Two parts of 26 bits each (Veltkamp). */
  halves(x: Operand): [Value, Value] {
    const scaled = this.mul(x, 2 ** 27 + 1);
    const high = this.sub(scaled, this.sub(scaled, x));
    return [high, this.sub(x, high)];
  }

  plus(a: Precise, b: Precise): [Value, Value] {
    const [sum, error] = this.exactSum(a[0], b[0]);
    return this.orderedSum(
      sum,
      [...a.slice(1), ...b.slice(1)].reduce((x, y) => this.add(x, y), error),
    );
  }

  times(a: Precise, b: Precise): [Value, Value] {
    const [product, error] = this.exactProduct(a[0], b[0]);
    const cross = [
      ...a.slice(1).map((x) => this.mul(x, b[0])),
      ...b.slice(1).map((x) => this.mul(x, a[0])),
    ];
    return [product, cross.reduce((x, y) => this.add(x, y), error)];
  }

  over(a: Precise, b: Precise): [Value, Value] {
    const quotient = this.div(a[0], b[0]);
    const [product, error] = this.times([quotient], b);
    const rest = this.add(this.sub(this.sub(a[0], product), error), a[1] ?? 0);
    return [quotient, this.div(rest, b[0])];
  }

  root(a: Precise): [Value, Value] {
    const root = this.apply('sqrt', a[0]);
    const [square, error] = this.exactProduct(root, root);
    const rest = this.add(this.sub(this.sub(a[0], square), error), a[1]);
    return [root, this.select(this.eq(root, 0), 0, this.div(rest, this.add(root, root)))];
  }

  negated(a: Precise): Value[] {
    return a.map((x) => this.neg(x));
  }

  either(condition: Value, a: Precise, b: Precise): Value[] {
    return [0, 1].map((k) => this.select(condition, a[k] ?? 0, b[k] ?? 0));
  }

  rounded(a: Precise): Value {
    return this.add(a[0], a[1]);
  }

  /** `usual`, but the result of `rare` where the condition holds. That code runs only if needed. */
  unless(condition: Value, usual: readonly Value[], rare: () => readonly Operand[]): Value[] {
    const results = usual.map((value) => this.variable(value.type));
    results.forEach((result, k) => this.assign(result, usual[k]));
    this.if(this.any(condition), () =>
      rare().forEach((value, k) =>
        this.assign(results[k], this.select(condition, value, usual[k])),
      ),
    );
    return results.map((result) => this.read(result));
  }

  /** A function that is odd, from its value at |x|. Near zero it equals x to the last bit. */
  odd(x: Value, atSize: Value): Value {
    return this.select(this.lt(this.abs(x), 2 ** -28), x, this.apply('copySign', atSize, x));
  }
}
