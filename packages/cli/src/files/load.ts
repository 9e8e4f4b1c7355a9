import { SourceMap, type SourceMapping } from 'node:module';
import { InputError, IntegrationError, type Problem } from '@gnomon-ode/core';
import { timeSeries, type TimeSeriesOptions } from '@gnomon-ode/gnomon';
import { seriesData, withInitialValues } from '@gnomon-ode/integrator/internal';
import {
  changeParam,
  functionParams,
  mergeOptions,
  readModule,
  setParam,
  type ProblemModule,
} from '@gnomon-ode/study/internal';
import { parseMethodFile } from '@gnomon-ode/tableaus';
import { Failure, toFailure } from '../commands/failure.js';
import type { Assignment, ForcingFile } from '../commands/flags.js';
import { withFlagNames } from '../commands/terminal.js';
import { loadForcing } from './forcing.js';
import { loadInitialState, type InitialState } from './initial/index.js';
import { isMethodFile, readInput } from './paths.js';

/** A compiled problem file, and what the flags change in it. */
export interface ProblemSource {
  file: string;
  code: string;
  map: string;
  initial: string | undefined;
  tspan: number[] | undefined;
  params: readonly Assignment[];
  forcing: readonly ForcingFile[];
  between: TimeSeriesOptions['between'];
  compile: boolean;
  options: Record<string, unknown>;
  /** Whether another thread has printed the remarks about these inputs. */
  told?: boolean;
}

/** What stack traces call the compiled module. */
const MODULE_NAME: string = 'gnomon-problem';

function tell({ told }: ProblemSource, message: string): void {
  if (!told) console.error(message);
}

/** The state of `--initial`. A sweep needs it for each run. */
const initialStates: WeakMap<ProblemSource, InitialState> = new WeakMap();

function initialStateOf(source: ProblemSource, file: string, problem: Problem): Float64Array {
  const known = initialStates.get(source);
  if (known) return known.state;
  const found = loadInitialState(file, problem);
  initialStates.set(source, found);
  const { state, t, warning } = found;
  const start = problem.tspan?.[0];
  if (warning) tell(source, `warning: ${file}: ${warning}`);
  if (t !== undefined && t !== start) {
    tell(source, `${file}: its state is of t = ${t}, and the run starts at ${start}. See --tspan.`);
  }
  return state;
}

/** The module with its initial state as numbers: those of `--initial`, or those its params give. */
export function withStart(module: ProblemModule, source: ProblemSource): ProblemModule {
  const problem = withInitialValues(module.problem);
  if (!source.initial) return { ...module, problem };
  const state = initialStateOf(source, source.initial, problem);
  const { u0 } = problem;
  const start = u0 ? { u0: state.slice(0, u0.length), v0: state.slice(u0.length) } : { y0: state };
  return { ...module, problem: { ...problem, ...start } };
}

function withForcing(
  problem: Problem,
  { name, file }: ForcingFile,
  source: ProblemSource,
): Problem {
  const advice = 'The problem needs a parameter that it calls, as in params: { rain: (t) => 0 }.';
  const names = name === undefined ? functionParams(problem) : [name];
  if (names.length === 0) throw new InputError('--forcing', `there is nothing to force. ${advice}`);
  const { times, columns } = loadForcing(file, names, name !== undefined);
  const [first, last] = [times[0], times[times.length - 1]];
  if (Array.isArray(problem.tspan) && problem.tspan.some((t) => t < first || t > last)) {
    const cover = `its times, ${first} to ${last}, do not cover the span ${problem.tspan.join(' to ')}`;
    tell(source, `warning: ${file}: ${cover}. Outside them, the first or last value is kept.`);
  }
  let forced = problem;
  for (const [param, values] of columns) {
    forced = changeParam(forced, param, (old, field) => {
      if (typeof old !== 'function') throw new InputError(field, `it is no function. ${advice}`);
      return timeSeries(times, values, { between: source.between ?? seriesData(old)?.between });
    });
  }
  return forced;
}

/** The problem file with the flags applied. Its initial state is left to `withStart`. */
export async function loadProblem(source: ProblemSource): Promise<ProblemModule> {
  const compiling = source.compile ? await import('./compiling.js') : undefined;
  const code = compiling?.withTopLevel(source.code) ?? source.code;
  const text = Buffer.from(`${code}\n//# sourceURL=${MODULE_NAME}`).toString('base64');
  const exports = await import(`data:text/javascript;base64,${text}`);
  const module = readModule(exports, source.file);
  if (source.tspan) module.problem = { ...module.problem, tspan: source.tspan };
  for (const each of source.forcing) module.problem = withForcing(module.problem, each, source);
  for (const { name, value } of source.params)
    module.problem = setParam(module.problem, name, value);
  if (compiling) module.problem = compiling.compiled(module.problem, exports);
  const changes = { ...source.options };
  const { method } = changes;
  if (typeof method === 'string' && isMethodFile(method)) {
    changes.method = parseMethodFile(readInput(method), { fileName: method });
  }
  // A flag for the output times replaces the file's choice, in whichever form that is.
  const timesGiven = 'saveAt' in changes || 'saveEvery' in changes;
  const own = { ...module.options, ...(timesGiven && { saveAt: undefined, saveEvery: undefined }) };
  const options = mergeOptions(own, changes);
  if (options.errorEstimate) tell(source, 'warning: the command ignores the option errorEstimate.');
  return { ...module, options };
}

/** The user's own line that an error came from. */
function origin(error: Error, { map }: ProblemSource): string | undefined {
  const frame = new RegExp(`${MODULE_NAME}:(\\d+):(\\d+)`).exec(error.stack ?? '');
  if (frame === null) return undefined;
  const entry = new SourceMap(JSON.parse(map)).findEntry(+frame[1] - 1, +frame[2] - 1);
  const { originalSource, originalLine } = entry as SourceMapping;
  return originalSource && `${decodeURI(originalSource)}:${originalLine + 1}`;
}

/** In place of a stack trace, an exception gets the line of the problem file that threw it. */
export function explain(error: unknown, source: ProblemSource): Failure {
  const failure = toFailure(error);
  const typed = error instanceof InputError || error instanceof IntegrationError;
  if (typed) return new Failure(withFlagNames(failure.message), failure.exitCode);
  if (!(error instanceof Error)) return failure;
  const message = failure.message.replace(/data:text\/javascript;base64,[\w+/=]*/g, source.file);
  const place = origin(error, source);
  return new Failure(place ? `${place}: ${error.name}: ${message}` : message, failure.exitCode);
}
