/** The memory in use once garbage is collected. Array buffers are freed a collection late. */
export function settledUsage(): NodeJS.MemoryUsage {
  if (!globalThis.gc) throw new Error('Measuring memory needs node --expose-gc.');
  globalThis.gc();
  globalThis.gc();
  return process.memoryUsage();
}
