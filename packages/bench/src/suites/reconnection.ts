import { checkPart, readCount, readPositive } from '../arguments.js';
import { againstBaselines, paperGrid } from '../pirock/reconnection.js';

/** `reconnection [baselines [seconds] [ny] [nz] | paper-grid [steps]]`. */
export default function run([part = 'baselines', extent, ny = '60', nz = '32']: string[]): object {
  checkPart(part, ['baselines', 'paper-grid']);
  if (part === 'paper-grid') return paperGrid(readCount(extent ?? '3', 'steps'));
  const end = readPositive(extent ?? '1', 'seconds');
  return againstBaselines({ end, ny: readCount(ny, 'ny'), nz: readCount(nz, 'nz') });
}
