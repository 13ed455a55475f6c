import { existsSync, globSync, readdirSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { functionNames } from '../../shared/app.ts';
import { Bundles } from '../support/bundles.ts';
import { runSlice } from '../support/slice.ts';
import { System } from '../support/system.ts';

const bundles = new Bundles();
const system = new System();

beforeAll(async () => {
  const modules = ['examples/extension.ts', 'test/cdk/ledger.ts'];
  bundles.synthesize({ extensions: { modules, variables: { LEDGER_NAME: 'Main' } } });
  await system.start({ host: bundles.host });
}, 400_000);

afterAll(async () => {
  await system.stop().finally(() => bundles.stop());
});

test('no node_modules can be reached from where the bundles lie', () => {
  for (let folder = bundles.outdir; folder !== dirname(folder); folder = dirname(folder)) {
    expect(existsSync(join(folder, 'node_modules'))).toBe(false);
  }
});

// Each file in test/bundles exports a scenario. They share one workspace, and the slice needs it empty.
const scenarios = readdirSync(new URL('../bundles', import.meta.url)).filter((file) => file !== 'slice.ts');

test.each(['slice.ts', ...scenarios])('the bundles run %s', async (file) => {
  const { scenario } = await import(`../bundles/${file}`);
  await scenario(system);
});

test('those scenarios have used every function', () => {
  expect([...bundles.started].sort()).toEqual([...functionNames].sort());
});

test.each(functionNames)("the %s bundle is within Lambda's 250 MB", (name) => {
  const files = globSync('**/*', { cwd: bundles.folderOf(name) });
  const bytes = files.reduce((sum, file) => sum + statSync(join(bundles.folderOf(name), file)).size, 0);
  expect(bytes).toBeLessThan(250 * 1000 * 1000);
  if (name === 'api') expect(files.join()).not.toContain('duckdb');
});

test('the main job stays within the 512 MB of the small profile', async () => {
  await system.settle();
  await system.runner.stop();
  bundles.peakMb = {};
  rmSync(system.folder, { recursive: true });
  await system.start({ host: bundles.hostWithin(512) });
  await runSlice(system);
  console.info('Peak memory in MB:', bundles.peakMb);
  expect(Object.keys(bundles.peakMb)).toEqual(expect.arrayContaining(['api', 'run', 'search', 'snapshot']));
  expect(Object.entries(bundles.peakMb).filter(([, megabytes]) => !(megabytes < 512))).toEqual([]);
});
