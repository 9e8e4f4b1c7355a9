import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { getMethod } from 'gnomon-ode';
import { linePlot, plotGrid } from 'gnomon-ode/cli';
import { jointStability, type JointStability } from 'gnomon-ode/tableaus';
import type { Curves } from './efficiency.js';

const PANEL = { width: 480, height: 380 } as const;
const STABLE_METHODS: readonly string[] = ['gark3a', 'gark3b', 'sr21', 'sr32'];
const RAYS: number = 24;

function workPanel(
  title: string,
  curves: Curves,
  cost: 'ms' | 'implicitSolves',
  colors: string[],
): string {
  return linePlot({
    ...PANEL,
    title,
    x: { label: cost === 'ms' ? 'milliseconds' : 'implicit solves', log: true },
    y: { label: 'error', log: true },
    series: Object.entries(curves).map(([method, points]) => ({
      name: method.replace('imex-mri-', ''),
      x: points.map((point) => point[cost]),
      y: points.map(({ error }) => error),
      markers: true,
      color: colors.indexOf(method),
    })),
  });
}

/** How far the region reaches from the origin in one direction. */
function reach(stability: JointStability, angle: number): number {
  let inside = 0;
  for (let step = 4; step > 0.02; step /= 2) {
    const radius = inside + step;
    if (stability.contains({ re: -radius * Math.cos(angle), im: radius * Math.sin(angle) })) {
      inside = radius;
    }
  }
  return inside;
}

function stabilityPanel(fastAngle: number, implicitAngle: number): string {
  const angles = Array.from({ length: RAYS + 1 }, (_, k) => (k * Math.PI) / (2 * RAYS));
  return linePlot({
    ...PANEL,
    title: `Fast sector ${fastAngle}°, implicit sector ${implicitAngle}°`,
    x: { label: 'Re H λE', domain: [-5, 0] },
    y: { label: 'Im H λE', domain: [0, 3.5] },
    series: STABLE_METHODS.map((name) => {
      const stability = jointStability(getMethod(`imex-mri-${name}`), { fastAngle, implicitAngle });
      const radii = angles.map((angle) => reach(stability, angle));
      return {
        name,
        x: radii.map((radius, k) => -radius * Math.cos(angles[k])),
        y: radii.map((radius, k) => radius * Math.sin(angles[k])),
      };
    }),
  });
}

/** Writes the two pictures of the manual into a folder. */
export function drawPictures(folder: string, fixed: Curves, adaptive: Curves): void {
  const colors = Object.keys(fixed);
  const work = [
    workPanel('Fixed steps, constant coefficients', fixed, 'ms', colors),
    workPanel('Adaptive steps, varying coefficients', adaptive, 'implicitSolves', colors),
  ];
  writeFileSync(join(folder, 'multirate-work.svg'), plotGrid(work, 2));
  const regions = [stabilityPanel(10, 20), stabilityPanel(45, 80)];
  writeFileSync(join(folder, 'multirate-stability.svg'), plotGrid(regions, 2));
}
