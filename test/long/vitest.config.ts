import { defineConfig } from 'vitest/config';
import quick from '../../vitest.config.ts';

const HOUR = 3_600_000;

export default defineConfig({
  test: {
    ...quick.test,
    include: ['test/long/**/*.test.ts'],
    exclude: [],
    maxWorkers: 1,
    testTimeout: HOUR,
    hookTimeout: HOUR,
  },
});
