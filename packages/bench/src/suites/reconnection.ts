import { check } from 'gnomon-ode/core';
import { againstBaselines, paperGrid } from '../pirock/reconnection.js';

/** `reconnection [baselines [seconds] | paper-grid [steps]]`. Each takes minutes. */
export default function run([part = 'baselines', extent = '3']: string[]): object {
  check.oneOf('baselines', 'paper-grid')(part, 'part');
  if (part === 'baselines') return againstBaselines(Number(extent));
  check.count(Number(extent), 'steps');
  return paperGrid(Number(extent));
}
