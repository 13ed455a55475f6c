import { hash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, globSync, mkdirSync, mkdtempSync, renameSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { PREBUILT, ROOT } from '../../shared/tooling/layout.ts';

const DIST = join(ROOT, 'web', 'dist');
const SOURCES = [
  'web/*.*',
  'web/{src,hosting}/**/*.*',
  'shared/contract/**/*.ts',
  'examples/{automations,starters}/**/*.json',
  'package-lock.json',
];

/** Changes whenever a source does. It reads no content, so it costs a start next to nothing. */
function fingerprint(): string {
  const stamps = globSync(SOURCES, { cwd: ROOT })
    .sort()
    .map((path) => {
      const { size, mtimeMs } = statSync(join(ROOT, path));
      return `${path} ${size} ${mtimeMs}`;
    });
  return hash('sha256', stamps.join('\n')).slice(0, 16);
}

/** A thread keeps the server answering meanwhile, and cannot outlive it. */
async function buildInto(folder: string): Promise<void> {
  const worker = new Worker(join(ROOT, 'web', 'hosting', 'build.ts'), { argv: [folder], execArgv: [] });
  const [code] = await once(worker, 'exit');
  if (code !== 0) throw new Error(`The build ended with code ${code}.`);
}

/** The folder of a build of today's sources. It is made only if there is none. */
export async function builtConsole(): Promise<string> {
  if (PREBUILT) return join(PREBUILT, 'console');
  const folder = join(DIST, `build-${fingerprint()}`);
  if (existsSync(folder)) return folder;

  mkdirSync(DIST, { recursive: true });
  const unfinished = mkdtempSync(join(DIST, 'unfinished-'));
  try {
    await buildInto(unfinished);
    // Another start may have built the same meanwhile.
    if (existsSync(folder)) return folder;
    for (const old of globSync('build-*', { cwd: DIST })) rmSync(join(DIST, old), { recursive: true });
    renameSync(unfinished, folder);
    return folder;
  } finally {
    rmSync(unfinished, { recursive: true, force: true });
  }
}
