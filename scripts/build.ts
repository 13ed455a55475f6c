// Builds dist/, which is what the package holds: the command line, the exports, the functions and the console.
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { type BuildOptions, buildSync } from 'esbuild';
import { functionNames } from '../shared/app.ts';
import { compileFunction } from '../shared/tooling/compile-function.ts';
import { ROOT } from '../shared/tooling/layout.ts';

const DIST = join(ROOT, 'dist');

/** These run on the user's own Node, which may be 20. */
const EXPORTS = {
  cdk: 'cdk/index.ts',
  client: 'shared/contract/sdk.ts',
  extension: 'shared/features/extensions/types.ts',
  config: 'cli/config/hooks.ts',
};

const options: BuildOptions = {
  absWorkingDir: ROOT,
  outdir: DIST,
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
};

rmSync(DIST, { recursive: true, force: true });
const { cdk, ...singleFiles } = EXPORTS;
buildSync({ ...options, entryPoints: singleFiles, target: 'node20' });
// The construct lists the features, and must not load the code that they import on first use.
buildSync({ ...options, entryPoints: { cdk }, target: 'node20', splitting: true });
buildSync({
  ...options,
  entryPoints: { cli: 'cli/main.ts', 'function-thread': 'local/cloud/function-thread.ts' },
  target: 'node24',
  splitting: true,
});
for (const name of functionNames) compileFunction(name, join(DIST, 'functions', name));

const run = (...args: string[]): unknown =>
  execFileSync(process.execPath, args, { cwd: ROOT, stdio: ['ignore', 2, 2] });
run(join('web', 'hosting', 'build.ts'), join(DIST, 'console'));
run(join('node_modules', 'typescript', 'bin', 'tsc'), '--project', join('scripts', 'tsconfig.types.json'));
