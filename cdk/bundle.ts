import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { AssetHashType, DockerImage } from 'aws-cdk-lib';
import { Code } from 'aws-cdk-lib/aws-lambda';
import type { AssetOptions } from 'aws-cdk-lib/aws-s3-assets';
import { functionNamed } from '../shared/app.ts';
import type { FunctionName } from '../shared/aws/topology/grants.ts';
import { compileModules } from '../shared/tooling/compile.ts';
import { compileFunction } from '../shared/tooling/compile-function.ts';
import { PREBUILT, ROOT } from '../shared/tooling/layout.ts';
import { copyBinaries, copyPackage, nativePackagesOf } from './packages.ts';

export const EXTENSIONS_FILE = 'extensions.mjs';

const HANDLER = `import { create } from './function.mjs';
export const handler = create(process.env);
`;

/** Options for an asset that `build` writes in this process. `label` must tell it from every other. */
export function builtHere(label: string[], build: (outdir: string) => void): AssetOptions {
  const tryBundle = (outdir: string): boolean => {
    build(outdir);
    return true;
  };
  return {
    assetHashType: AssetHashType.OUTPUT,
    // Docker is never used. CDK demands an image, and tells one bundling from another by its command.
    bundling: { local: { tryBundle }, image: DockerImage.fromRegistry('unused'), command: label },
  };
}

/** A function's folder: its code, the deployer's extensions, and the packages that cannot be bundled. */
export function bundledCode(name: FunctionName, extensions: string[]): Code {
  const definition = functionNamed(name);
  const build = (outdir: string): void => {
    if (PREBUILT) cpSync(join(PREBUILT, 'functions', name), outdir, { recursive: true });
    else compileFunction(name, outdir);
    writeFileSync(join(outdir, 'index.mjs'), HANDLER);
    if (extensions.length > 0) compileModules(extensions, join(outdir, EXTENSIONS_FILE));
    for (const packageName of definition.packages ?? []) copyPackage(packageName, outdir);
    for (const packageName of nativePackagesOf(definition)) copyBinaries(packageName, outdir);
  };
  return Code.fromAsset(join(ROOT, 'bin'), builtHere([name, ...extensions], build));
}
