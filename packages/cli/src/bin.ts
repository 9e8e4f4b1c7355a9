#!/usr/bin/env node
import { isMainThread } from 'node:worker_threads';

// A user's code runs in a worker, which starts from this same file.
if (isMainThread) {
  const { main } = await import('./commands/program.js');
  process.exitCode = await main(process.argv, new URL(import.meta.url));
} else {
  const { serve } = await import('./commands/worker.js');
  serve();
}
