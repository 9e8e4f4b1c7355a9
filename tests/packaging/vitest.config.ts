import { defineConfig } from 'vitest/config';

// These checks install from the registry and take minutes, so they stand apart from `npm test`.
export default defineConfig({
  test: {
    include: ['tests/packaging/*.check.ts'],
    fileParallelism: false,
    testTimeout: 600_000,
    hookTimeout: 600_000,
  },
});
