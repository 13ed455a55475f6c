import { type ChildProcess, fork } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { SECOND } from '../../../util/time.ts';
import { limits } from '../limits.ts';
import type { Drawing, Task } from './draw.ts';
import type { WorkerAnswer } from './drawing-worker.ts';

/** In a bundle the worker lies beside the handler. */
const WORKER = new URL(`drawing-worker.${import.meta.url.endsWith('.ts') ? 'ts' : 'mjs'}`, import.meta.url);

const IDLE_MS = 60 * SECOND;
const CHECK_MS = 200;

const idle = new Map<ChildProcess, NodeJS.Timeout>();

/** A process that has loaded its libraries. It gets none of the function's credentials. */
function start(): Promise<ChildProcess> {
  const child = fork(WORKER, {
    execArgv: [],
    env: { XDG_CACHE_HOME: tmpdir(), MALLOC_ARENA_MAX: '2' },
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
  return new Promise((resolve, reject) => {
    child.once('message', () => resolve(child)).on('error', reject);
    child.once('exit', (code) => {
      idle.delete(child);
      reject(new Error(`The process that draws thumbnails did not start. Its exit code is ${code}.`));
    });
  });
}

async function take(): Promise<ChildProcess> {
  for (const [child, timer] of idle) {
    clearTimeout(timer);
    idle.delete(child);
    return child;
  }
  return start();
}

function rest(child: ChildProcess): void {
  const retire = (): void => {
    if (idle.delete(child)) child.kill('SIGKILL');
  };
  idle.set(child, setTimeout(retire, IDLE_MS).unref());
  child.unref();
  child.channel?.unref();
}

/** Only Linux tells. Elsewhere the limits on pixels and time must do. */
async function memoryOf({ pid }: ChildProcess): Promise<number> {
  const status = await readFile(`/proc/${pid}/status`, 'utf8').catch(() => '');
  return Number(/RssAnon:\s*(\d+)/.exec(status)?.[1] ?? 0) * 1024;
}

/** Draws in a process of its own. A thread would not do: native code in it cannot be stopped, and its crash is ours. */
export async function drawApart(task: Task): Promise<Drawing> {
  const child = await take();
  const { promise, resolve } = Promise.withResolvers<WorkerAnswer>();
  let isSound = true;
  const giveUp = (obstacle: string, mayPass: boolean): void => {
    isSound = false;
    resolve({ obstacle, mayPass });
  };
  const crashed = (): void => giveUp('The decoder crashed.', true);
  // Counted in checks and not by the clock, since Lambda freezes a process between invocations.
  let checks = 0;
  const watch = setInterval(async () => {
    if (++checks * CHECK_MS > limits.drawingMs) giveUp('Drawing took too long.', true);
    else if ((await memoryOf(child)) > limits.memoryBytes) giveUp('Drawing took too much memory.', false);
  }, CHECK_MS);

  child.once('message', resolve).once('exit', crashed).send(task);
  const answer = await promise;
  clearInterval(watch);
  child.off('exit', crashed);
  if (isSound && !answer.spent) rest(child);
  else child.kill('SIGKILL');
  if ('failure' in answer) throw new Error(answer.failure);
  return answer;
}
