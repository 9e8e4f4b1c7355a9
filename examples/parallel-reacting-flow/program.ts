import { solve, type Options, type Statistics } from 'gnomon-ode';
import { manyVector } from 'gnomon-ode/nvector';
import {
  cartesianGrid,
  distributed,
  rankLocal,
  type Communicator,
  type GridOptions,
} from 'gnomon-ode/parallel';
import { reflectWalls } from '../reacting-flow/box.js';
import { reactingFlow } from '../reacting-flow/problem.js';
import { viewState, type State } from '../reacting-flow/state.js';

export interface FlowRun {
  /** The cells along each side of the cube. */
  readonly size: number;
  /** `subcycled` is multirate, with each rank's chemistry in its own steps. Default `multirate`. */
  readonly scheme?: 'multirate' | 'subcycled' | 'singleRate';
  readonly end?: number;
  readonly split?: GridOptions['split'];
  readonly onStep?: (t: number) => unknown;
}

export interface FlowResult {
  /** The parts of the whole final state. Only rank 0 has them. */
  readonly parts: (Float64Array | undefined)[];
  readonly stats: Statistics;
}

/** The reacting flow on any number of ranks, each with one box of the cube. */
export default function runFlow(comm: Communicator, run: FlowRun): FlowResult {
  const { size, scheme = 'multirate', end, split, onStep } = run;
  const grid = cartesianGrid(comm, { size: [size, size, size], split });
  const [[x, y, z], [width, depth, height]] = [grid.start, grid.shape];
  const flow = reactingFlow({
    size,
    box: { start: [x, y, z], shape: [width, depth, height] },
    fillGhosts(faces) {
      grid.exchange(faces);
      reflectWalls(faces);
    },
  });

  const options: Options<State> = {
    ...(scheme === 'singleRate' ? flow.singleRate : flow.multirate),
    ...(scheme === 'subcycled' && { fast: { method: rankLocal(flow.multirate.fast) } }),
    vectors: distributed(comm, manyVector(flow.lengths)),
    onStep,
  };
  const tspan = end === undefined ? flow.problem.tspan : [0, end];
  const { final, stats } = solve({ ...flow.problem, tspan }, options);
  return { parts: viewState(final).map((part) => grid.gather(part)), stats };
}
