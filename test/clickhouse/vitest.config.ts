import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.ts';

/** Under this configuration, `useSystem` and the property tests use ClickHouse. */
export default defineConfig({
  test: {
    ...base.test,
    include: ['test/clickhouse/*.test.ts', 'test/features/search/*.test.ts'],
    exclude: ['test/features/search/{duckdb,spellings}.test.ts'],
    globalSetup: ['test/support/global-setup.ts', 'test/clickhouse/global-setup.ts'],
  },
});
