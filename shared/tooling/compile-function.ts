import { copyFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import type { BuildOptions } from 'esbuild';
import { buildSync } from 'esbuild';
import { functionNamed } from '../app.ts';
import type { FunctionName } from '../aws/topology/grants.ts';
import { FOR_NODE } from './compile.ts';
import { ROOT } from './layout.ts';

/** Compiles a function, with the AWS SDK that the tests ran against, to `function.mjs`, which exports `create`. */
export function compileFunction(name: FunctionName, outdir: string): void {
  const { workers = [], packages = [], files = [] } = functionNamed(name);
  const options: BuildOptions = {
    ...FOR_NODE,
    absWorkingDir: ROOT,
    outdir,
    // Every function lists the features' job types, and only one loads them.
    external: ['@duckdb/node-bindings-*', ...packages, ...(name === 'jobs' ? [] : ['*/job-types.ts'])],
    alias: {
      '@aws-sdk/credential-provider-node': join(ROOT, 'shared/tooling/no-credential-chain.ts'),
      'node:http': join(ROOT, 'shared/tooling/plain-http.cjs'),
    },
    // Names stay, so that stack traces can be read without the cost of loading source maps.
    minifySyntax: true,
    minifyWhitespace: true,
    lineLimit: 500,
  };
  const contents = `
    import { createHandler } from './lambdas/${name}.ts';
    import { createServices } from './shared/app.ts';
    export const create = (...given) => createHandler(createServices('${name}', ...given));`;
  buildSync({ ...options, stdin: { contents, resolveDir: ROOT }, entryNames: 'function', splitting: true });
  for (const worker of workers)
    buildSync({ ...options, entryPoints: [worker], entryNames: basename(worker, '.ts') });
  const { resolve } = createRequire(join(ROOT, 'package.json'));
  for (const file of files) copyFileSync(resolve(file), join(outdir, basename(file)));
}
