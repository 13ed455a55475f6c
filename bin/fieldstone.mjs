#!/usr/bin/env node
// Runs the command line on Node 24, whichever Node started it. That is why this is plain JavaScript.
import { spawn, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = new URL('..', import.meta.url);
const source = new URL('cli/main.ts', root);
const main = existsSync(source) ? source : new URL('dist/cli.js', root);

/** Node's binary, from the npm package for this platform. It goes into a cache, not into the user's project. */
function fetchNode(version) {
  const platform = process.platform === 'win32' ? 'win' : process.platform;
  const name = `${platform === 'darwin' && process.arch === 'arm64' ? 'node-bin' : 'node'}-${platform}-${process.arch}`;
  const cache = join(
    process.env.XDG_CACHE_HOME ?? process.env.LOCALAPPDATA ?? join(homedir(), '.cache'),
    'fieldstone',
  );
  const folder = join(cache, `${name}-${version}`);
  const binary = join(folder, 'node_modules', name, 'bin', platform === 'win' ? 'node.exe' : 'node');
  if (existsSync(binary)) return binary;

  console.error(
    `Fieldstone needs Node 24, and this is ${process.version}. Getting Node ${version} through npm into ${cache}.`,
  );
  console.error('Your own Node stays as it is.');
  mkdirSync(cache, { recursive: true });
  const unfinished = mkdtempSync(join(cache, 'unfinished-'));
  writeFileSync(join(unfinished, 'package.json'), JSON.stringify({ dependencies: { [name]: version } }));
  const command = 'npm install --prefix . --ignore-scripts --no-audit --no-fund --loglevel=error';
  const { status } = spawnSync(command, {
    cwd: unfinished,
    shell: true,
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  if (status === 0 && !existsSync(folder)) renameSync(unfinished, folder);
  rmSync(unfinished, { recursive: true, force: true });
  if (existsSync(binary)) return binary;
  console.error('npm could not get it. Install Node 24 or later, and run this again.');
  process.exit(1);
}

if (Number.parseInt(process.versions.node, 10) >= 24) {
  await import(main.href);
} else {
  const { devDependencies } = JSON.parse(readFileSync(new URL('package.json', root), 'utf8'));
  const env = { ...process.env, FIELDSTONE_LAUNCHED: 'true' };
  const child = spawn(fetchNode(devDependencies.node), [fileURLToPath(main), ...process.argv.slice(2)], {
    stdio: 'inherit',
    env,
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => child.kill(signal));
  child.on('exit', (code) => process.exit(code ?? 1));
}
