import { execSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { ROOT } from '../shared/tooling/layout.ts';

const DUCKDB_BINDING = '@duckdb/node-bindings-linux-x64';

interface Manifest {
  version: string;
  dependencies?: Record<string, string>;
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

/** Lambda needs the binding for Linux on x86_64, which npm installs only on such a machine. */
export function copyDuckDbBinding(outdir: string): void {
  const from = findPackage(DUCKDB_BINDING, ROOT) ? ROOT : fetchDuckDbBinding();
  copyPackage(DUCKDB_BINDING, outdir, from);
}

/** Answers the folder under which the binding is then found. */
function fetchDuckDbBinding(): string {
  const { version } = requirePackage('@duckdb/node-bindings', ROOT).manifest;
  const cache = join(ROOT, 'node_modules', '.cache', `duckdb-linux-${version}`);
  if (!existsSync(join(cache, 'node_modules', DUCKDB_BINDING))) {
    mkdirSync(cache, { recursive: true });
    writeFileSync(
      join(cache, 'package.json'),
      JSON.stringify({ dependencies: { [DUCKDB_BINDING]: version } }),
    );
    execSync('npm install --force --ignore-scripts --no-audit --no-fund --loglevel=error', {
      cwd: cache,
      stdio: 'inherit',
    });
  }
  return cache;
}
