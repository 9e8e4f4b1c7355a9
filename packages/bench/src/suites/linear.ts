import { checkPart } from '../arguments.js';
import { measureBandScaling } from '../linear/band-scaling.js';
import { measureBrusselator } from '../linear/brusselator.js';
import { measureDenseRows } from '../linear/dense-rows.js';
import { measureNoHints } from '../linear/no-hints.js';

const PARTS: Record<string, [title: string, measure: () => object[]]> = {
  brusselator: ['The Brusselator on 256 x 256 cells, by BDF', () => measureBrusselator(256)],
  band: ['A band problem at ten times the size', measureBandScaling],
  defaults: ['Reaction and diffusion with no hints', measureNoHints],
  hubs: ['Jacobians with dense rows, with no hints', measureDenseRows],
};

/** The arguments name the parts to run; by default, all. */
export default function linear(args: string[]): object {
  const figures: Record<string, object[]> = {};
  for (const name of args.length > 0 ? args : Object.keys(PARTS)) {
    checkPart(name, Object.keys(PARTS));
    const [title, measure] = PARTS[name];
    console.log(`\n${title}`);
    console.table((figures[name] = measure()));
  }
  return figures;
}
