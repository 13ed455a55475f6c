import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { compileFunction } from '../shared/tooling/compile-function.ts';
import { median } from './statistics.ts';

const IMPORT =
  "const start = performance.now(); await import('./function.mjs'); console.log(performance.now() - start)";

/** How long a new Node process takes to import the `api` bundle: the median of 11. */
export function measureColdStart(): number {
  const folder = mkdtempSync(join(tmpdir(), 'fieldstone-cold-'));
  try {
    compileFunction('api', folder);
    const once = (): number =>
      Number(execFileSync(process.execPath, ['--input-type=module', '-e', IMPORT], { cwd: folder }));
    return Math.round(median(Array.from({ length: 11 }, once)));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
