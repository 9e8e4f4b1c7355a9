import { SourceMap, type SourceMapping } from 'node:module';
import { InputError, IntegrationError, type Problem } from '@gnomon-ode/core';
import { mergeOptions, readModule, type ProblemModule } from '@gnomon-ode/study/internal';
import { parseMethodFile } from '@gnomon-ode/tableaus';
import { Failure, toFailure } from '../commands/failure.js';
import { isMethodFile, readInput } from './paths.js';

/** A compiled problem file, and what the flags change in it. */
export interface ProblemSource {
  file: string;
  code: string;
  map: string;
  initial: string | undefined;
  tspan: number[] | undefined;
  options: Record<string, unknown>;
}

/** What stack traces call the compiled module. */
const MODULE_NAME: string = 'gnomon-problem';

async function withInitialState(problem: Problem, file: string): Promise<Problem> {
  const { readInitialState } = await import('./initial/index.js');
  const { state, t } = readInitialState(readInput(file), file, problem);
  const { u0, tspan } = problem;
  if (t !== undefined && t !== tspan?.[0]) {
    console.error(
      `${file}: its state is of t = ${t}, and the run starts at ${tspan?.[0]}. See --tspan.`,
    );
  }
  if (u0 === undefined) return { ...problem, y0: state };
  return { ...problem, u0: state.slice(0, u0.length), v0: state.slice(u0.length) };
}

export async function loadProblem(source: ProblemSource): Promise<ProblemModule> {
  const text = Buffer.from(`${source.code}\n//# sourceURL=${MODULE_NAME}`).toString('base64');
  const module = readModule(await import(`data:text/javascript;base64,${text}`), source.file);
  if (source.tspan) module.problem = { ...module.problem, tspan: source.tspan };
  if (source.initial) module.problem = await withInitialState(module.problem, source.initial);
  const changes = { ...source.options };
  const { method } = changes;
  if (typeof method === 'string' && isMethodFile(method)) {
    changes.method = parseMethodFile(readInput(method), { fileName: method });
  }
  return { ...module, options: mergeOptions(module.options, changes) };
}

/** The user's own line that an error came from. */
function origin(error: Error, { map }: ProblemSource): string | undefined {
  const frame = new RegExp(`${MODULE_NAME}:(\\d+):(\\d+)`).exec(error.stack ?? '');
  if (frame === null) return undefined;
  const entry = new SourceMap(JSON.parse(map)).findEntry(+frame[1] - 1, +frame[2] - 1);
  const { originalSource, originalLine } = entry as SourceMapping;
  return originalSource && `${decodeURI(originalSource)}:${originalLine + 1}`;
}

/** The library's advice names options, such as fixedStep. Here they are flags. */
function withFlagNames(message: string): string {
  const option = /(?<![\w."/-])(fixedStep|initialStep|minStep|maxSteps?|stopAt|saveAt)\b/g;
  return message.replace(option, (name) => `--${name.replace(/[A-Z]/, '-$&').toLowerCase()}`);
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
