import { solve } from 'gnomon-ode';

export interface Member {
  /** The Rayleigh number of the Lorenz system. */
  readonly rho: number;
  readonly end: number;
}

/** How often the Lorenz system changes wings. */
export default function countSwitches({ rho, end }: Member): number {
  const { events } = solve(
    {
      y0: [1, 1, 1],
      tspan: [0, end],
      rhs(_t, y, ydot) {
        ydot[0] = 10 * (y[1] - y[0]);
        ydot[1] = y[0] * (rho - y[2]) - y[1];
        ydot[2] = y[0] * y[1] - (8 / 3) * y[2];
      },
    },
    { method: 'tsitouras5', rtol: 1e-9, saveAt: 'end', events: [{ when: (_t, y) => y[0] }] },
  );
  return events.length;
}
