// Loops with so little arithmetic for each entry that bounds checks would be most of their cost.

@inline function entry(a: usize, i: i32, j: i32, n: i32): f64 {
  return load<f64>(a + (i * n + j) * 8);
}

@inline function blocks(a: usize, order: usize, b: usize, size: i32, n: i32): void {
  for (let x = b, end = b + size * 8; x != end; x += 8 * n, order += 4 * n, a += 8 * n * n) {
    let x0 = load<f64>(b + 8 * load<i32>(order)), x1 = x0, x2 = x0, x3 = x0;
    if (n > 1) x1 = load<f64>(b + 8 * load<i32>(order, 4)) - entry(a, 1, 0, n) * x0;
    if (n > 2) x2 = load<f64>(b + 8 * load<i32>(order, 8)) - entry(a, 2, 0, n) * x0 - entry(a, 2, 1, n) * x1;
    if (n > 3) {
      x3 = load<f64>(b + 8 * load<i32>(order, 12)) - entry(a, 3, 0, n) * x0 - entry(a, 3, 1, n) * x1 - entry(a, 3, 2, n) * x2;
      store<f64>(x, (x3 *= entry(a, 3, 3, n)), 24);
      x2 -= entry(a, 2, 3, n) * x3; x1 -= entry(a, 1, 3, n) * x3; x0 -= entry(a, 0, 3, n) * x3;
    }
    if (n > 2) {
      store<f64>(x, (x2 *= entry(a, 2, 2, n)), 16);
      x1 -= entry(a, 1, 2, n) * x2; x0 -= entry(a, 0, 2, n) * x2;
    }
    if (n > 1) {
      store<f64>(x, (x1 *= entry(a, 1, 1, n)), 8);
      x0 -= entry(a, 0, 1, n) * x1;
    }
    store<f64>(x, x0 * entry(a, 0, 0, n));
  }
}

/** With the real factors of src/lu/unrolled-block-lu.ts, for blocks of up to four. */
export function solveBlocks(a: usize, order: usize, b: usize, size: i32, n: i32): void {
  if (n == 1) blocks(a, order, b, size, 1);
  else if (n == 2) blocks(a, order, b, size, 2);
  else if (n == 3) blocks(a, order, b, size, 3);
  else blocks(a, order, b, size, 4);
}

/** With the factors of src/sparse/incomplete-lu.ts. A row's entries end at its diagonal. */
export function sweepIncomplete(a: usize, columns: usize, b: usize, size: i32): void {
  for (let row = 0; row < size; row++, columns += 4) {
    let sum = load<f64>(b + 8 * row);
    for (let column: i32; (column = load<i32>(columns)) != row; columns += 4, a += 8) sum -= load<f64>(a) * load<f64>(b + 8 * column);
    store<f64>(b + 8 * row, sum);
  }
  for (let row = size - 1; row >= 0; row--, columns += 4, a += 8) {
    let sum = load<f64>(b + 8 * row) * load<f64>(a);
    for (let column: i32; (column = load<i32>(columns)) != row; columns += 4, a += 8) sum -= load<f64>(a, 8) * load<f64>(b + 8 * column);
    store<f64>(b + 8 * row, sum);
  }
}

@inline function integer(list: usize, k: i32): i32 {
  return load<i32>(list + 4 * k);
}

/** As `IncompleteLu.eliminate`. */
export function factorIncomplete(a: usize, starts: usize, columns: usize, diagonal: usize, place: usize, size: i32, packed: usize, smallest: f64): bool {
  for (let row = 0; row < size; row++) {
    const from = integer(starts, row), to = integer(starts, row + 1), own = integer(diagonal, row);
    let largest: f64 = 0;
    for (let p = from; p < to; p++) {
      store<i32>(place + 4 * integer(columns, p), p + 1);
      const magnitude = abs(load<f64>(a + 8 * p));
      if (magnitude > largest) largest = magnitude;
    }
    for (let p = from; p < own; p++, packed += 8) {
      const k = integer(columns, p), pivot = integer(diagonal, k);
      const multiplier = load<f64>(a + 8 * p) * load<f64>(a + 8 * pivot);
      store<f64>(packed, multiplier);
      for (let q = pivot + 1, end = integer(starts, k + 1); q < end; q++) {
        const target = integer(place, integer(columns, q));
        const entry = a + 8 * (target - 1);
        if (target > from) store<f64>(entry, load<f64>(entry) - multiplier * load<f64>(a + 8 * q));
      }
    }
    const pivot = load<f64>(a + 8 * own);
    const inverse = 1 / (abs(pivot) <= smallest * largest ? largest : pivot);
    if (!(abs(inverse) > 0 && abs(inverse) < Infinity)) return false;
    store<f64>(a + 8 * own, inverse);
  }
  for (let row = size - 1; row >= 0; row--, packed += 8) {
    const own = integer(diagonal, row), inverse = load<f64>(a + 8 * own);
    store<f64>(packed, inverse);
    for (let p = integer(starts, row + 1) - 1; p > own; p--) store<f64>((packed += 8), load<f64>(a + 8 * p) * inverse);
  }
  return true;
}

/**
 * out = `summand` + `scale` A x, two rows at a time. Each pair has a count and then that many
 * pairs of offsets into x in `list`, and as many pairs of values in `a`.
 */
export function multiplyRows(a: usize, list: usize, size: i32, x: usize, scale: f64, summand: usize, out: usize): void {
  for (const last = out + 8 * size; out < last; out += 16, summand += 16) {
    let sum = f64x2.splat(0);
    const end = list + 8 * load<i32>(list);
    for (; list != end; list += 8, a += 16) {
      const pair = v128.load64_lane(x + load<i32>(list, 8), v128.load64_zero(x + load<i32>(list, 4)), 1);
      sum = f64x2.add(sum, f64x2.mul(v128.load(a), pair));
    }
    list += 4;
    sum = f64x2.add(v128.load(summand), f64x2.mul(f64x2.splat(scale), sum));
    if (out + 8 < last) v128.store(out, sum);
    else v128.store64_lane(out, sum, 0);
  }
}
