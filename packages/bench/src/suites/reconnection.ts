import { checkPart, readCount, readPositive } from '../arguments.js';
import { againstBaselines, paperGrid } from '../pirock/reconnection.js';

/** `reconnection [baselines [seconds] | paper-grid [steps]]`. Each takes minutes. */
export default function run([part = 'baselines', extent]: string[]): object {
  checkPart(part, ['baselines', 'paper-grid']);
  if (part === 'baselines') return againstBaselines(readPositive(extent ?? '1', 'seconds'));
  return paperGrid(readCount(extent ?? '3', 'steps'));
}
