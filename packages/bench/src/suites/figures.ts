import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkPart } from '../arguments.js';
import { estepFigure } from '../papers/figures/estep.js';
import type { Figure } from '../papers/figures/figure.js';
import { pirkFigure } from '../papers/figures/pirk-maps.js';
import { roppShadidFigure } from '../papers/figures/ropp-shadid.js';
import { chebyshevFigure, pirockFigure } from '../papers/figures/stabilised.js';
import { rounded } from '../timing.js';

const FIGURES: Readonly<Record<string, () => Figure>> = {
  chebyshev: chebyshevFigure,
  pirock: pirockFigure,
  pirk: pirkFigure,
  'ropp-shadid': roppShadidFigure,
  estep: estepFigure,
};

/** `figures [folder] [name...]` draws the papers' figures, and checks each against its source. */
export default function figures([folder = 'out/figures', ...names]: string[]): object {
  for (const name of names) checkPart(name, Object.keys(FIGURES));
  mkdirSync(folder, { recursive: true });
  const results = (names.length > 0 ? names : Object.keys(FIGURES)).map((name) => {
    const file = join(folder, `paper-${name}.svg`);
    console.log(`\n${file}`);
    const { svg, checks } = FIGURES[name]();
    writeFileSync(file, svg);
    for (const {
      quantity,
      measured,
      expected: [low, high],
    } of checks) {
      const agrees = measured >= low && measured <= high;
      console.log(
        `  ${quantity}: ${rounded(measured)}${agrees ? '' : `, NOT from ${low} to ${high}`}`,
      );
      if (!agrees) process.exitCode = 1;
    }
    return [name, checks];
  });
  return Object.fromEntries(results);
}
