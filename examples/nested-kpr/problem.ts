import type { Problem, TermFunction } from 'gnomon-ode';

const COUPLING: readonly (readonly number[])[] = [
  [-10, 0.5, 0.5],
  [0.5, -1, 1],
  [0.5, -1, -1],
];

/** The phase of component i. The two faster ones speed up around t = 2 and t = 3. */
function phase(i: number, t: number, frequency: number): number {
  return i === 0 ? t : frequency ** i * t * (1 + Math.exp(-((t - i - 1) ** 2)));
}

function phaseRate(i: number, t: number, frequency: number): number {
  const offset = t - i - 1;
  return i === 0 ? 1 : frequency ** i * (1 + (1 - 2 * t * offset) * Math.exp(-(offset ** 2)));
}

function amplitude(i: number): number {
  return i === 0 ? 0.5 : 1;
}

function square(i: number, t: number, frequency: number): number {
  return 2 + amplitude(i) * Math.cos(phase(i, t, frequency));
}

/** The exact solution. */
export function nestedKprSolution(t: number, frequency: number): number[] {
  return COUPLING.map((_, i) => Math.sqrt(square(i, t, frequency)));
}

/** The term that moves component i alone. */
function row(i: number, frequency: number): TermFunction {
  return (t, y, out) => {
    const drive = amplitude(i) * Math.sin(phase(i, t, frequency)) * phaseRate(i, t, frequency);
    let rate = -drive / (2 * y[i]);
    for (let j = 0; j < 3; j++) {
      rate += (COUPLING[i][j] * (y[j] * y[j] - square(j, t, frequency))) / (2 * y[j]);
      out[j] = 0;
    }
    out[i] = rate;
  };
}

/** Three coupled oscillations, each `frequency` times faster than the one before. */
export function nestedKpr(frequency: number = 50, tEnd: number = 5): Problem {
  return {
    y0: nestedKprSolution(0, frequency),
    tspan: [0, tEnd],
    explicit: row(0, frequency),
    fast: { explicit: row(1, frequency), fast: row(2, frequency) },
  };
}
