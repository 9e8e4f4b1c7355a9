/**
 * The non-stiff DETEST problems (Hull, Enright, Fellen and Sedgwick, 1972) but for C5, and the
 * Brusselator of Hairer, Nørsett and Wanner (1993), all on [0, 20]. A reference is the exact
 * solution, or else from the Taylor series solver of mpmath 1.3 at 22 digits.
 */
const { cos, sin, exp, log, sqrt, PI } = Math;

export const END: number = 20;

export interface SurveyProblem {
  readonly name: string;
  readonly y0: readonly number[];
  readonly f: (t: number, y: Float64Array) => readonly number[];
  readonly reference: readonly number[];
  /** The first half of y is a position, and the second its velocity. */
  readonly secondOrder?: boolean;
}

type Definition = Omit<SurveyProblem, 'name'>;

function list(length: number, entry: (i: number) => number): number[] {
  const values: number[] = [];
  for (let i = 0; i < length; i++) values.push(entry(i));
  return values;
}

function total(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}

function first(
  y0: Definition['y0'],
  f: Definition['f'],
  reference: Definition['reference'],
): Definition {
  return { y0, f, reference };
}

function second(
  y0: Definition['y0'],
  acceleration: (t: number, u: number, v: number) => number,
  reference: Definition['reference'],
): Definition {
  return { y0, f: (t, y) => [y[1], acceleration(t, y[0], y[1])], reference, secondOrder: true };
}

/** Ten species, each of which decays into the next. */
function chain(rate: (i: number) => number, exact: (i: number) => number): Definition {
  const flow = (y: Float64Array, i: number): number => (i < 0 || i > 8 ? 0 : rate(i) * y[i]);
  const decaying = list(9, exact);
  return first(
    list(10, (i) => (i === 0 ? 1 : 0)),
    (_t, y) => list(10, (i) => flow(y, i - 1) - flow(y, i)),
    [...decaying, 1 - total(decaying)],
  );
}

function heat(n: number): Definition {
  const mode = (i: number, k: number): number => {
    const angle = ((k + 1) * PI) / (n + 1);
    return (2 / (n + 1)) * sin(angle) * sin((i + 1) * angle) * exp((2 * cos(angle) - 2) * END);
  };
  return first(
    list(n, (i) => (i === 0 ? 1 : 0)),
    (_t, y) => list(n, (i) => (i > 0 ? y[i - 1] : 0) - 2 * y[i] + (i < n - 1 ? y[i + 1] : 0)),
    list(n, (i) => total(list(n, (k) => mode(i, k)))),
  );
}

function orbit(e: number): Definition {
  let anomaly = END;
  for (let k = 0; k < 1000; k++) anomaly = END + e * sin(anomaly);
  const [c, s, minor] = [cos(anomaly), sin(anomaly), sqrt(1 - e * e)];
  return {
    y0: [1 - e, 0, 0, sqrt((1 + e) / (1 - e))],
    f: (_t, y) => {
      const cube = (y[0] ** 2 + y[1] ** 2) ** 1.5;
      return [y[2], y[3], -y[0] / cube, -y[1] / cube];
    },
    reference: [c - e, minor * s, -s / (1 - e * c), (minor * c) / (1 - e * c)],
    secondOrder: true,
  };
}

function bessel(x: number): number[] {
  const envelope = sqrt(2 / (PI * x));
  return [envelope * sin(x), envelope * (cos(x) - sin(x) / (2 * x))];
}

const FALL_RATE: number = 0.4 * sqrt(0.08);

const definitions: Record<string, Definition> = {
  A1: first([1], (_t, y) => [-y[0]], [exp(-END)]),
  A2: first([1], (_t, y) => [-(y[0] ** 3) / 2], [1 / sqrt(END + 1)]),
  A3: first([1], (t, y) => [y[0] * cos(t)], [exp(sin(END))]),
  A4: first([1], (_t, y) => [(y[0] / 4) * (1 - y[0] / 20)], [20 / (1 + 19 * exp(-END / 4))]),
  A5: first([4], (t, y) => [(y[0] - t) / (y[0] + t)], [-0.7887826688964015]),
  B1: first(
    [1, 3],
    (_t, y) => [2 * y[0] * (1 - y[1]), y[1] * (y[0] - 1)],
    [0.6761876008576606, 0.18608160996400297],
  ),
  B2: first([2, 0, 1], (_t, y) => [y[1] - y[0], y[0] - 2 * y[1] + y[2], y[1] - y[2]], [
    1 + exp(-END) / 2,
    1,
    1 - exp(-END) / 2,
  ]),
  B3: first([1, 0, 0], (_t, y) => [-y[0], y[0] - y[1] ** 2, y[1] ** 2], [
    exp(-END),
    0.05257228022048512,
    0.9474277177183612,
  ]),
  B4: first(
    [3, 0, 0],
    (_t, y) => {
      const r = sqrt(y[0] ** 2 + y[1] ** 2);
      return [-y[1] - (y[0] * y[2]) / r, y[0] - (y[1] * y[2]) / r, y[0] / r];
    },
    [(2 + cos(END)) * cos(END), (2 + cos(END)) * sin(END), sin(END)],
  ),
  B5: first(
    [0, 1, 1],
    (_t, y) => [y[1] * y[2], -y[0] * y[2], -0.51 * y[0] * y[1]],
    [-0.9396570798729204, -0.34211777540007493, 0.7414126596199953],
  ),
  C1: chain(
    () => 1,
    (i) => exp(total(list(i, (k) => log(END / (k + 1)))) - END),
  ),
  C2: chain(
    (i) => i + 1,
    (i) => exp(-END) * (1 - exp(-END)) ** i,
  ),
  C3: heat(10),
  C4: heat(51),
  D1: orbit(0.1),
  D2: orbit(0.3),
  D3: orbit(0.5),
  D4: orbit(0.7),
  D5: orbit(0.9),
  E1: second(bessel(1), (t, u, v) => -v / (t + 1) - (1 - 0.25 / (t + 1) ** 2) * u, bessel(END + 1)),
  E2: second([2, 0], (_t, u, v) => (1 - u * u) * v - u, [2.0081497621749484, -0.04250887527320215]),
  E3: second(
    [0, 0],
    (t, u) => u ** 3 / 6 - u + 2 * sin(2.78535 * t),
    [-0.10041788586472407, 0.24114001320959555],
  ),
  E4: second([30, 0], (_t, _u, v) => 0.032 - 0.4 * v * v, [
    30 + log(Math.cosh(FALL_RATE * END)) / 0.4,
    sqrt(0.08) * Math.tanh(FALL_RATE * END),
  ]),
  E5: second([0, 0], (t, _u, v) => sqrt(1 + v * v) / (25 - t), [12.5 * log(5) - 6, 2.4]),
  Brusselator: first(
    [1.5, 3],
    (_t, y) => [1 + y[0] * (y[0] * y[1] - 4), y[0] * (3 - y[0] * y[1])],
    [0.49863707126834783, 4.596780349452011],
  ),
};

export const surveyProblems: readonly SurveyProblem[] = Object.entries(definitions).map(
  ([name, definition]) => ({ name, ...definition }),
);
