import { defineConfig } from 'vitest/config';
import quick from '../../vitest.config.ts';

export default defineConfig({
  test: {
    ...quick.test,
    include: ['test/browser/**/*.test.ts'],
    exclude: [],
    globalSetup: [...quick.test.globalSetup, 'test/browser/support/build.ts'],
    maxWorkers: 1,
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
