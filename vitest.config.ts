import { defineConfig } from 'vitest/config';

/** These would take `npm test` past five minutes on two cores. `npm run test:slow` runs them, and so does CI. */
export const SLOW = [
  'test/cdk/{deploy-steps,platform}.test.ts',
  'test/access-model/*.test.ts',
  'test/cli/*.test.ts',
  'test/core/job-crash.test.ts',
  'test/features/automations/{crash,scripts,triggers}.test.ts',
  'test/features/extraction/{ask,extraction,learning,review,scans}.test.ts',
  'test/features/ingest/{crawl,folders,late-moves,real-tools,saves,model,outside,s3-clients}.test.ts',
  'test/features/mail/inbox.test.ts',
  'test/features/people/growth.test.ts',
  'test/features/automations/no-silent-nothing.test.ts',
  'test/features/notifications/*.test.ts',
  'test/features/search/duckdb.test.ts',
  'test/features/sheets/libreoffice.test.ts',
  'test/features/shares/shares.test.ts',
  'test/features/thumbnails/*.test.ts',
  'test/examples/starters.test.ts',
  'test/features/links/preview-page.test.ts',
  'test/lambdas/{bad-input,route-access}.test.ts',
  'test/like-aws/*.test.ts',
  'test/model/ignore-matcher.test.ts',
  'test/local/sample.test.ts',
];

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/long/**', 'test/browser/**', 'test/clickhouse/**', ...SLOW],
    globalSetup: ['test/support/global-setup.ts'],
    env: { AWS_EC2_METADATA_DISABLED: 'true', CDK_DISABLE_CLI_TELEMETRY: 'true' },
    // Node runs the TypeScript itself, as it does for `npm start`.
    experimental: { viteModuleRunner: false, nodeLoader: false },
    // Every test file starts its own system, so files can share a process and its loaded modules.
    isolate: false,
    maxWorkers: 2,
    testTimeout: 90_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 30_000, interval: 25 } },
  },
});
