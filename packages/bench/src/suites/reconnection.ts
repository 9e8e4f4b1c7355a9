import { check } from 'gnomon-ode/core';
import { againstBaselines, paperGrid } from '../pirock/reconnection.js';

/** `reconnection [baselines [seconds] | paper-grid [steps]]`. Each takes minutes. */
export default function run([part = 'baselines', extent]: string[]): object {
  check.oneOf('baselines', 'paper-grid')(part, 'part');
  if (part === 'baselines') return againstBaselines(Number(extent ?? 1));
  const steps = Number(extent ?? 3);
  check.count(steps, 'steps');
  return paperGrid(steps);
}
