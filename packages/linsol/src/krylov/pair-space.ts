import { dots, type KrylovSpace } from './iteration.js';

/** A complex vector. */
export interface Pair<V> {
  re: V;
  im: V;
}

/** Complex vectors as real vectors of twice the length. */
export function pairSpace<V>(space: KrylovSpace<V>): KrylovSpace<Pair<V>> {
  const halves: V[] = [];
  const half = (xs: readonly Pair<V>[], count: number, part: keyof Pair<V>): V[] => {
    for (let j = 0; j < count; j++) halves[j] = xs[j][part];
    return halves;
  };
  let products = new Float64Array(0);
  return {
    globalLength: 2 * space.globalLength,
    create: () => ({ re: space.create(), im: space.create() }),
    copy(out, x) {
      space.copy(out.re, x.re);
      space.copy(out.im, x.im);
    },
    fill(out, value) {
      space.fill(out.re, value);
      space.fill(out.im, value);
    },
    linearSum(out, a, x, b, y) {
      space.linearSum(out.re, a, x.re, b, y.re);
      space.linearSum(out.im, a, x.im, b, y.im);
    },
    combine(out, count, c, xs) {
      space.combine(out.re, count, c, half(xs, count, 're'));
      space.combine(out.im, count, c, half(xs, count, 'im'));
    },
    multiply(out, x, y) {
      space.multiply(out.re, x.re, y.re);
      space.multiply(out.im, x.im, y.im);
    },
    divide(out, x, y) {
      space.divide(out.re, x.re, y.re);
      space.divide(out.im, x.im, y.im);
    },
    dot: (x, y) => space.dot(x.re, y.re) + space.dot(x.im, y.im),
    dots(out, count, x, ys) {
      if (products.length < count) products = new Float64Array(out.length);
      dots(space, out, count, x.re, half(ys, count, 're'));
      dots(space, products, count, x.im, half(ys, count, 'im'));
      for (let j = 0; j < count; j++) out[j] += products[j];
    },
    norm: (x, w) => Math.sqrt((space.norm(x.re, w.re) ** 2 + space.norm(x.im, w.im) ** 2) / 2),
  };
}
