import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect } from 'vitest';
import { Driver } from './driver.ts';
import { deniedAmong } from './iam.ts';
import { temporaryFolder } from './system.ts';
import { synthesizedTemplate } from './template.ts';

/** Fieldstone in a process of its own, which a test can kill. */
export class SeparateSystem extends Driver {
  folder = temporaryFolder();

  async start() {
    const args = [join(this.folder, 'data'), join(this.folder, 'needs')];
    this.child = fork(new URL('audited-runner.ts', import.meta.url), args, { execArgv: [] });
    const [connection] = await once(this.child, 'message');
    this.connect(connection);
  }

  async kill() {
    this.child.kill('SIGKILL');
    await once(this.child, 'exit');
  }

  /** The most memory that the process has held so far, in bytes. */
  async peakMemory() {
    this.child.send('memory');
    return (await once(this.child, 'message'))[0];
  }

  async stop() {
    await this.kill();
    const needs = readFileSync(join(this.folder, 'needs'), 'utf8').trim().split('\n');
    rmSync(this.folder, { recursive: true, force: true });
    expect(await deniedAmong(synthesizedTemplate(), needs)).toEqual([]);
  }
}

export function useSeparateSystem() {
  const system = new SeparateSystem();
  beforeAll(() => system.start());
  afterAll(() => system.stop());
  return system;
}
