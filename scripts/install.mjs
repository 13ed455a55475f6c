// Installs the dependencies, Node 24 among them, unless they already match the lock file.
// This is plain JavaScript because it runs on whichever Node the machine has.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const root = new URL('..', import.meta.url);

function packagesIn(lockFile) {
  const url = new URL(lockFile, root);
  return existsSync(url) ? JSON.parse(readFileSync(url, 'utf8')).packages : {};
}

function isInstalled() {
  const installed = packagesIn('node_modules/.package-lock.json');
  const hasNode = ['node', 'node.exe'].some((name) =>
    existsSync(new URL(`node_modules/node/bin/${name}`, root)),
  );
  const wanted = Object.entries(packagesIn('package-lock.json')).filter(
    ([path, { optional }]) => path && !optional,
  );
  return hasNode && wanted.every(([path, { version }]) => installed[path]?.version === version);
}

if (!isInstalled()) {
  console.log('Installing dependencies…');
  const { status } = spawnSync('npm ci --include=dev --no-audit --no-fund --loglevel=error', {
    cwd: root,
    shell: true,
    stdio: 'inherit',
  });
  process.exit(status ?? 1);
}
