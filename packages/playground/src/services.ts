import {
  runTrial,
  survey,
  type Outcome,
  type ProblemModule,
  type Survey,
  type Trial,
} from '@gnomon-ode/study/internal';
import { solveToCsv } from './csv-run.js';
import { faultOf, type Fault } from './evaluate.js';
import { loadProblem, type Setup } from './load.js';
import type { Parameter } from './parameters.js';
import { solveLive, type Progress } from './solve-run.js';

export interface Services {
  load(setup: Setup): Promise<Parameter[]>;
  solve(nothing: undefined): void;
  csv(nothing: undefined): Blob;
  survey(nothing: undefined): Survey;
  trial(trial: Trial): Outcome;
}

export interface Call {
  service: keyof Services;
  request: never;
}

export type Reply = { result: unknown } | { progress: Progress } | { fault: Fault };

const reply: (message: Reply) => void = (message) => postMessage(message);
let source: string = '';
let module: ProblemModule;

const services: Services = {
  async load(setup) {
    source = setup.source;
    const loaded = await loadProblem(setup);
    module = loaded.module;
    return loaded.parameters;
  },
  solve: () => solveLive(module, (progress) => reply({ progress })),
  csv: () => solveToCsv(module),
  survey: () => survey(module),
  trial: (trial) => runTrial(module, trial),
};

export async function serve({ service, request }: Call): Promise<void> {
  try {
    reply({ result: await services[service](request) });
  } catch (error) {
    reply({ fault: faultOf(error, source) });
  }
}
