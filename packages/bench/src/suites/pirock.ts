import { check } from 'gnomon-ode/core';
import { brusselator } from '../pirock/brusselator.js';
import { shockTube } from '../pirock/shock-tube.js';

/** `pirock [sod | brusselator [size]]`; both by default. */
export default function run([part, size = '200']: string[]): object {
  if (part !== undefined) check.oneOf('sod', 'brusselator')(part, 'part');
  check.count(Number(size), 'size');
  return {
    ...(part !== 'brusselator' && { sod: shockTube() }),
    ...(part !== 'sod' && { brusselator: brusselator(Number(size)) }),
  };
}
