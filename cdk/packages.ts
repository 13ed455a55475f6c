import { execSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { FunctionDefinition } from '../shared/aws/topology/part.ts';
import { ROOT } from '../shared/tooling/layout.ts';

interface Manifest {
  version: string;
  dependencies?: Record<string, string>;
  optionalDependencies?: Record<string, string>;
}

function findPackage(name: string, from: string): string | undefined {
  const folders = createRequire(join(from, 'package.json')).resolve.paths(name) ?? [];
  return folders
    .map((folder) => join(folder, name))
    .find((folder) => existsSync(join(folder, 'package.json')));
}

function requirePackage(name: string, from: string): { folder: string; manifest: Manifest } {
  const folder = findPackage(name, from);
  if (!folder) throw new Error(`The package ${name} is not installed.`);
  return { folder, manifest: JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) };
}

/** Copies a package, and those that it depends on, into a bundle's `node_modules`. */
export function copyPackage(name: string, outdir: string, from = ROOT): void {
  const { folder, manifest } = requirePackage(name, from);
  const target = join(outdir, 'node_modules', name);
  if (existsSync(target)) return;
  cpSync(folder, target, { recursive: true, filter: (path) => !/\.(map|md|d\.[cm]?ts)$/.test(path) });
  for (const dependency of Object.keys(manifest.dependencies ?? {})) {
    if (!existsSync(join(folder, 'node_modules', dependency))) copyPackage(dependency, outdir, folder);
  }
}

/** The packages with native code for Linux on x86_64 that a package needs, each with its version. */
function binariesOf(name: string): [name: string, version: string][] {
  const { optionalDependencies = {} } = requirePackage(name, ROOT).manifest;
  return Object.entries(optionalDependencies).filter(([binary]) => binary.endsWith('-linux-x64'));
}

/** Lambda needs the binaries for Linux on x86_64, which npm installs only on such a machine. */
export function copyBinaries(name: string, outdir: string): void {
  for (const [binary, version] of binariesOf(name)) {
    const isHere = findPackage(binary, ROOT) && requirePackage(binary, ROOT).manifest.version === version;
    copyPackage(binary, outdir, isHere ? ROOT : fetchBinary(binary, version));
  }
}

/** Answers the folder under which the binary is then found. */
function fetchBinary(name: string, version: string): string {
  const cache = join(ROOT, 'node_modules', '.cache', `${name.replace('/', '-')}-${version}`);
  if (!existsSync(join(cache, 'node_modules', name))) {
    mkdirSync(cache, { recursive: true });
    writeFileSync(join(cache, 'package.json'), JSON.stringify({ dependencies: { [name]: version } }));
    execSync('npm install --force --ignore-scripts --no-audit --no-fund --loglevel=error', {
      cwd: cache,
      stdio: 'inherit',
    });
  }
  return cache;
}

/** The packages with native code that a function loads. With any of them, it is built for x86_64. */
export function nativePackagesOf({ duckDb, packages = [] }: FunctionDefinition): string[] {
  return [...(duckDb ? ['@duckdb/node-bindings'] : []), ...packages.filter((name) => name === 'sharp')];
}
