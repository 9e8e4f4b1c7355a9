import type { Call, Reply } from './services.js';

// The user's line may lie many calls above the place where the library throws.
Error.stackTraceLimit = 100;

// The library stays out of this entry, so that the subpaths loaded later never import the entry.
onmessage = ({ data }: MessageEvent<Call>): void => {
  import('./services.js').then(
    ({ serve }) => serve(data),
    (error: Error) => {
      const message = `The solver could not be loaded. ${error.message}`;
      postMessage({ fault: { message, line: undefined } } satisfies Reply);
    },
  );
};
