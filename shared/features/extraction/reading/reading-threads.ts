import { type Transferable, Worker } from 'node:worker_threads';
import { MEGABYTE } from '../../../util/bytes.ts';
import { SECOND } from '../../../util/time.ts';
import { Unreadable } from '../findings.ts';
import { limits } from '../limits.ts';
import type { TaskInput, TaskName, TaskResult } from './reading-tasks.ts';
import type { WorkerAnswer } from './reading-worker.ts';

/** In a bundle the worker lies beside the handler. */
const WORKER = new URL(`reading-worker.${import.meta.url.endsWith('.ts') ? 'ts' : 'mjs'}`, import.meta.url);

const IDLE_MS = 60 * SECOND;
const HEAP_MB = 768;

/** A heap limit does not count buffers, which is where a PDF that unpacks without end would go. */
const MAX_GROWTH_BYTES = 1100 * MEGABYTE;
const MEMORY_CHECK_MS = 100;

const idle = new Map<Worker, NodeJS.Timeout>();

function take(): Worker {
  for (const [worker, timer] of idle) {
    clearTimeout(timer);
    idle.delete(worker);
    return worker;
  }
  const worker = new Worker(WORKER, {
    execArgv: [],
    env: {},
    resourceLimits: { maxOldGenerationSizeMb: HEAP_MB },
  });
  worker.on('error', () => idle.delete(worker)).unref();
  return worker;
}

function rest(worker: Worker): void {
  const retire = (): void => {
    if (idle.delete(worker)) void worker.terminate();
  };
  idle.set(worker, setTimeout(retire, IDLE_MS).unref());
}

function outOfMemory(): Unreadable {
  return new Unreadable('too_large', 'Unpacked, the file takes more memory than reading is given.');
}

/** Parses in a thread of its own, which is ended if the file takes too much time or memory. */
export async function inThread<Name extends TaskName>(
  name: Name,
  input: TaskInput<Name>,
  { deadline = Date.now() + limits.readingMs, transfer = [] as Transferable[] } = {},
): Promise<TaskResult<Name>> {
  const worker = take();
  const { promise, resolve, reject } = Promise.withResolvers<WorkerAnswer>();
  const fail = (error: NodeJS.ErrnoException): void =>
    reject(error.code === 'ERR_WORKER_OUT_OF_MEMORY' ? outOfMemory() : error);
  const memoryLimit = process.memoryUsage.rss() + MAX_GROWTH_BYTES;
  const watch = setInterval(() => {
    if (process.memoryUsage.rss() > memoryLimit) reject(outOfMemory());
    if (Date.now() > deadline)
      reject(new Unreadable('timeout', 'Reading the file took too long, and was stopped.'));
  }, MEMORY_CHECK_MS);

  let answer: WorkerAnswer;
  try {
    worker.once('message', resolve).once('error', fail).postMessage({ name, input }, transfer);
    answer = await promise;
    rest(worker);
  } catch (error) {
    await worker.terminate();
    throw error;
  } finally {
    clearInterval(watch);
    worker.off('error', fail);
  }
  if ('failure' in answer) throw new Error(answer.failure);
  if ('obstacle' in answer) throw new Unreadable(answer.obstacle.cause, answer.obstacle.detail);
  return answer.result as TaskResult<Name>;
}
