const r3 = Math.sqrt(3);

export const rk4 = { A: [[], [0.5], [0, 0.5], [0, 0, 1]], b: ['1/6', '1/3', '1/3', '1/6'] };
export const heun = { A: [[], [1]], b: [0.5, 0.5], c: [0, 1], bEmbedded: [1, 0] };
export const gauss2 = {
  A: [
    [1 / 4, 1 / 4 - r3 / 6],
    [1 / 4 + r3 / 6, 1 / 4],
  ],
  b: [0.5, 0.5],
};
export const radau2 = {
  A: [
    ['5/12', '-1/12'],
    ['3/4', '1/4'],
  ],
  b: ['3/4', '1/4'],
};
export const lobatto3a = {
  A: [[], ['5/24', '1/3', '-1/24'], ['1/6', '2/3', '1/6']],
  b: ['1/6', '2/3', '1/6'],
};

/** Gauss collocation with s stages, which has order 2s. */
export function gauss(s: number) {
  const c: number[] = [];
  const b: number[] = [];
  for (let i = 0; i < s; i++) {
    let x = Math.cos((Math.PI * (i + 0.75)) / (s + 0.5));
    let slope = 1;
    for (let pass = 0; pass < 20; pass++) {
      let [p, q] = [x, 1];
      for (let k = 2; k <= s; k++) [p, q] = [((2 * k - 1) * x * p - (k - 1) * q) / k, p];
      slope = (s * (x * p - q)) / (x * x - 1);
      x -= p / slope;
    }
    c.push((1 - x) / 2);
    b.push(1 / ((1 - x * x) * slope * slope));
  }
  const lagrange = (j: number, x: number) =>
    c.reduce((p, node, m) => (m === j ? p : (p * (x - node)) / (c[j] - node)), 1);
  const A = c.map((end) =>
    c.map((_, j) => end * b.reduce((sum, w, k) => sum + w * lagrange(j, end * c[k]), 0)),
  );
  return { A, b, c };
}
