import {
  runTrial,
  survey,
  type Outcome,
  type ProblemModule,
  type Survey,
  type Trial,
} from '@gnomon-ode/study/internal';
import { loadProblem } from './load.js';
import { solveLive, type Progress } from './solve-run.js';

/** The editor's text, and the options that the menus set. */
export interface Setup {
  source: string;
  method: string | undefined;
  linearSolver: string | undefined;
  vectors: string | undefined;
  rtol: number | undefined;
}

export interface Services {
  load(setup: Setup): void;
  solve(nothing: undefined): void;
  survey(nothing: undefined): Survey;
  trial(trial: Trial): Outcome;
}

export type Reply = { result: unknown } | { progress: Progress } | { error: string };

const reply: (message: Reply) => void = (message) => postMessage(message);
let module: ProblemModule;

const services: Services = {
  load(setup) {
    module = loadProblem(setup);
  },
  solve: () => solveLive(module, (progress) => reply({ progress })),
  survey: () => survey(module),
  trial: (trial) => runTrial(module, trial),
};

onmessage = ({ data }: MessageEvent<{ service: keyof Services; request: never }>): void => {
  try {
    reply({ result: services[data.service](data.request) });
  } catch (error) {
    reply({ error: error instanceof Error ? error.message : String(error) });
  }
};
