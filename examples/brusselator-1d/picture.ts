import type { Solution } from 'gnomon-ode';
import { heatMap, plotGrid } from 'gnomon-ode/cli';

const ROWS: number = 101;

/** The species u and v over time and space, as SVG. The saved times must be evenly spaced. */
export function picture({ t, y }: Solution): string {
  const lastPoint = y[0].length / 3 - 1;
  const panels = ['u', 'v'].map((name, species) =>
    heatMap({
      title: `Stiff Brusselator: ${name}`,
      values: Float64Array.from({ length: ROWS * t.length }, (_, k) => {
        const point = Math.round((Math.floor(k / t.length) * lastPoint) / (ROWS - 1));
        return y[k % t.length][3 * point + species];
      }),
      shape: [t.length, ROWS],
      x: { label: 't', domain: [t[0], t[t.length - 1]] },
      y: { label: 'x', domain: [0, 1] },
      color: { label: name },
      width: 440,
      height: 280,
    }),
  );
  return plotGrid(panels, 2);
}
