// Reads [name, bytes] pairs from standard input, restores each, and prints how it ends.
import { readFileSync } from 'node:fs';
import { restoreIntegrator } from 'gnomon-ode';
import { bits, caseNamed, ending } from './cases.js';

const endings = JSON.parse(readFileSync(0, 'utf8')).map(([name, bytes]) => {
  const { problem, options } = caseNamed(name);
  const restore = () => restoreIntegrator(problem, Buffer.from(bytes, 'base64'), options);
  try {
    // A look between steps may cost evaluations, so it has an integrator of its own.
    const { t, y } = restore();
    return { here: bits([t, ...y]), ...ending(restore()) };
  } catch (error) {
    return String(error);
  }
});
console.log(JSON.stringify(endings));
