import { basename, join } from 'node:path';
import { AssetHashType, DockerImage } from 'aws-cdk-lib';
import { Code } from 'aws-cdk-lib/aws-lambda';
import { type BuildOptions, buildSync } from 'esbuild';
import { functions } from '../shared/aws/topology/functions.ts';
import type { FunctionName } from '../shared/aws/topology/grants.ts';
import { copyDuckDbBinding, copyPackage, ROOT } from './packages.ts';

/** Bundled CommonJS packages expect these, and an ES module has neither. */
const BANNER = `import { createRequire as __createRequire } from 'node:module';
const require = __createRequire(import.meta.url), __dirname = import.meta.dirname;`;

/** Builds a function's folder: its code with the AWS SDK that the tests ran against, and what cannot be bundled. */
export function bundle(name: FunctionName, outdir: string): void {
  const { duckDb, workers = [], packages = [] } = functions[name];
  const options: BuildOptions = {
    absWorkingDir: ROOT,
    outdir,
    outExtension: { '.js': '.mjs' },
    bundle: true,
    platform: 'node',
    target: 'node24',
    format: 'esm',
    // The ES module builds of the SDK can be shaken, and the CommonJS ones cannot.
    mainFields: ['module', 'main'],
    external: ['@duckdb/node-bindings-*', ...packages],
    banner: { js: BANNER },
    // Names stay, so that stack traces can be read without the cost of loading source maps.
    minifySyntax: true,
    minifyWhitespace: true,
    lineLimit: 500,
    logLevel: 'error',
  };
  const contents = `
    import { createHandler } from './lambdas/${name}.ts';
    import { createServices } from './shared/services.ts';
    export const handler = createHandler(createServices('${name}', process.env));`;
  buildSync({ ...options, stdin: { contents, resolveDir: ROOT }, entryNames: 'index', splitting: true });
  for (const worker of workers)
    buildSync({ ...options, entryPoints: [worker], entryNames: basename(worker, '.ts') });

  for (const packageName of packages) copyPackage(packageName, outdir);
  if (duckDb) copyDuckDbBinding(outdir);
}

export function bundledCode(name: FunctionName): Code {
  const tryBundle = (outdir: string): boolean => {
    bundle(name, outdir);
    return true;
  };
  return Code.fromAsset(join(ROOT, 'lambdas'), {
    assetHashType: AssetHashType.OUTPUT,
    // Docker is never used. CDK demands an image, and tells one bundling from another by its command.
    bundling: { local: { tryBundle }, image: DockerImage.fromRegistry('unused'), command: [name] },
  });
}
