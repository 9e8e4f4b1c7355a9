import { writeFileSync } from 'node:fs';
import { serialize } from 'node:v8';
import { runParallel } from 'gnomon-ode/parallel';

const [program, threads, runs, file] = process.argv.slice(2);

/** Under MPI an error of this rank still has the functions of its partial solution. */
const withoutFunctions = (record) =>
  Object.fromEntries(Object.entries(record).filter(([, value]) => typeof value !== 'function'));

/** An error as plain data, with the name of its class. */
const describe = (error) =>
  error instanceof Error
    ? {
        ...error,
        class: error.constructor.name,
        message: error.message,
        stack: error.stack,
        partial: error.partial && withoutFunctions(error.partial),
        cause: describe(error.cause),
      }
    : error;

const outcomes = [];
for (const data of JSON.parse(runs)) {
  const signal = data?.abortAfter ? AbortSignal.timeout(data.abortAfter) : undefined;
  const url = new URL(`./${data?.program ?? program}.js`, import.meta.url);
  outcomes.push(
    await runParallel(url, { threads: Number(threads), data, signal }).then(
      (value) => ({ value }),
      (error) => ({ error: describe(error) }),
    ),
  );
}
if ((process.env.OMPI_COMM_WORLD_RANK ?? process.env.PMI_RANK ?? '0') === '0') {
  writeFileSync(file, serialize(outcomes));
}
