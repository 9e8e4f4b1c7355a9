/**
 * A reaction and a diffusion on a periodic square grid of cells with two species each, forced so
 * that `exact` solves the discrete equations. Diffusion is symmetric; so is the reaction's Jacobian.
 */
export function reactionDiffusion(side, rows = side) {
  const size = 2 * side * rows;
  const rate = 200;
  const shape = Float64Array.from({ length: size }, (_, k) => 1 + 0.5 * Math.sin(k * k));
  const scaleAt = (t) => 1 + 0.3 * Math.sin(2 * t);
  const exact = (t) => shape.map((value) => value * scaleAt(t));
  const neighbours = Array.from({ length: size }, (_, k) => {
    const [i, j] = [(k >> 1) % side, Math.floor(k / (2 * side))];
    const steps = [i > 0 && -2, i < side - 1 && 2, j > 0 && -2 * side, j < rows - 1 && 2 * side];
    return steps.filter(Boolean).map((step) => k + step);
  });
  const diffuse = (y, k) => {
    let sum = 0;
    for (const j of neighbours[k]) sum += rate * (y[j] - y[k]);
    return sum;
  };
  const react = (y, k) => 30 * (y[k ^ 1] - y[k]) - y[k] ** 3;
  const spread = shape.map((_, k) => diffuse(shape, k));
  const linearPart = shape.map((_, k) => spread[k] + 30 * (shape[k ^ 1] - shape[k]));
  const each = (entry) => (t, y, out) => {
    for (let k = 0; k < size; k++) out[k] = entry(t, y, k);
  };
  const source = (t, k) => {
    const scale = scaleAt(t);
    return 0.6 * Math.cos(2 * t) * shape[k] - scale * linearPart[k] + (scale * shape[k]) ** 3;
  };
  return {
    size,
    exact,
    start: { y0: exact(0), tspan: [0, 0.25] },
    pattern: neighbours.map((columns, k) => [k, k ^ 1, ...columns]),
    rhs: each((t, y, k) => diffuse(y, k) + react(y, k) + source(t, k)),
    diffusion: each((t, y, k) => diffuse(y, k) - scaleAt(t) * spread[k]),
    reaction: each((t, y, k) => react(y, k) + source(t, k) + scaleAt(t) * spread[k]),
    stiff: each((t, y, k) => diffuse(y, k) + react(y, k) + y[k] ** 3 + source(t, k)),
    cubic: each((_t, y, k) => -(y[k] ** 3)),
    source: each((t, _y, k) => source(t, k)),
    /** G(y) y is the diffusion and the reaction. */
    matrix(_t, y, G) {
      for (let k = 0; k < size; k++) {
        for (const j of neighbours[k]) G.set(k, j, rate);
        G.set(k, k ^ 1, 30);
        G.set(k, k, -rate * neighbours[k].length - 30 - y[k] ** 2);
      }
    },
  };
}

/** The same equations in the form that each family of implicit steppers is made for. */
export function posed(system) {
  const { start, rhs, stiff, cubic, diffusion, reaction, source, matrix } = system;
  return {
    esdirk436l2sa: { ...start, rhs },
    ark437l2sa: { ...start, explicit: cubic, implicit: stiff },
    'radau-iia5': { ...start, rhs },
    rodas5p: { ...start, rhs },
    bdf: { ...start, rhs },
    'mri-gark-esdirk34a': { ...start, fast: cubic, implicit: stiff },
    'semi-imex2l': { ...start, explicit: source, matrix },
    pirock: { ...start, diffusion, reaction, cellSize: 2 },
  };
}

export const distance = (x, y) => x.reduce((most, v, i) => Math.max(most, Math.abs(v - y[i])), 0);

/**
 * The heat equation on a unit box with cold walls, from its slowest mode, which only decays. `pull`
 * adds a loss that is proportional to the state's share of that mode, and so couples everything.
 */
export function heat(sides, pull = 0) {
  const size = sides.reduce((a, b) => a * b);
  const axes = sides.map((side, d) => ({
    side,
    stride: sides.slice(0, d).reduce((a, b) => a * b, 1),
  }));
  const mode = Float64Array.from({ length: size }, (_, k) =>
    axes.reduce(
      (x, { side, stride }) =>
        x * Math.sin((Math.PI * ((Math.floor(k / stride) % side) + 1)) / (side + 1)),
      1,
    ),
  );
  const norm = mode.reduce((sum, x) => sum + x * x, 0);
  const rate = sides.reduce(
    (sum, n) => sum + (2 * (n + 1) * Math.sin(Math.PI / (2 * n + 2))) ** 2,
    pull,
  );
  const rhs = (_t, y, out) => {
    let share = 0;
    if (pull) for (let k = 0; k < size; k++) share += y[k] * mode[k];
    for (let k = 0; k < size; k++) out[k] = ((-pull * share) / norm) * mode[k];
    for (const { side, stride } of axes) {
      const scale = (side + 1) ** 2;
      for (let start = 0; start < size; start += side * stride) {
        for (let k = start, end = start + side * stride; k < end; k++) {
          const before = k - stride >= start ? y[k - stride] : 0;
          out[k] += scale * (before - 2 * y[k] + (k + stride < end ? y[k + stride] : 0));
        }
      }
    }
  };
  return {
    problem: { y0: mode, tspan: [0, 2 / rate], rhs },
    final: mode.map((x) => x * Math.exp(-2)),
  };
}
