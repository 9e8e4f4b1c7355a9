import { checkPart, readCount } from '../arguments.js';
import { brusselator } from '../pirock/brusselator.js';
import { shockTube } from '../pirock/shock-tube.js';

/** `pirock [sod | brusselator [size]]`; both by default. */
export default function run([part, size = '200']: string[]): object {
  checkPart(part, ['sod', 'brusselator']);
  const points = readCount(size, 'size');
  return {
    ...(part !== 'brusselator' && { sod: shockTube() }),
    ...(part !== 'sod' && { brusselator: brusselator(points) }),
  };
}
