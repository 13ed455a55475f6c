import { type Transferable, Worker } from 'node:worker_threads';
import { MEGABYTE } from '../../../util/bytes.ts';
import { SECOND } from '../../../util/time.ts';
import { Unreadable } from '../findings.ts';
import { limits } from '../limits.ts';
import { type Room, roomIn, USUAL_MEMORY_MB } from '../memory.ts';
import type { TaskInput, TaskName, TaskResult } from './reading-tasks.ts';
import type { WorkerAnswer } from './reading-worker.ts';

/** In a bundle the worker lies beside the handler. */
const WORKER = new URL(`reading-worker.${import.meta.url.endsWith('.ts') ? 'ts' : 'mjs'}`, import.meta.url);

const IDLE_MS = 60 * SECOND;
const MEMORY_CHECK_MS = 50;
const MOST_KEPT_BYTES = 60 * MEGABYTE;

const idle = new Map<Worker, NodeJS.Timeout>();

function take({ heapMb }: Room): Worker {
  for (const [worker, timer] of idle) {
    clearTimeout(timer);
    idle.delete(worker);
    return worker;
  }
  const worker = new Worker(WORKER, {
    execArgv: [],
    env: {},
    resourceLimits: { maxOldGenerationSizeMb: heapMb },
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
  return new Unreadable(
    'too_large',
    'Reading the file takes more memory than the extract function has for it.',
  );
}

interface Bounds {
  /** Epoch milliseconds. */
  deadline?: number;
  room?: Room;
  transfer?: Transferable[];
}

/** Parses in a thread of its own, which is ended if the file takes too much time or memory. */
export async function inThread<Name extends TaskName>(
  name: Name,
  input: TaskInput<Name>,
  { deadline = Date.now() + limits.readingMs, room = roomIn(USUAL_MEMORY_MB), transfer = [] }: Bounds = {},
): Promise<TaskResult<Name>> {
  const worker = take(room);
  const { promise, resolve, reject } = Promise.withResolvers<WorkerAnswer>();
  const fail = (error: NodeJS.ErrnoException): void =>
    reject(error.code === 'ERR_WORKER_OUT_OF_MEMORY' ? outOfMemory() : error);
  // A heap limit does not count buffers, which is where a PDF that unpacks without end would go.
  const memoryBefore = process.memoryUsage.rss();
  const memoryLimit = memoryBefore + room.growthMb * MEGABYTE;
  const watch = setInterval(() => {
    if (process.memoryUsage.rss() > memoryLimit) reject(outOfMemory());
    if (Date.now() > deadline)
      reject(new Unreadable('timeout', 'Reading the file took too long, and was stopped.'));
  }, MEMORY_CHECK_MS);

  let answer: WorkerAnswer;
  try {
    worker.once('message', resolve).once('error', fail).postMessage({ name, input }, transfer);
    answer = await promise;
    // WebAssembly never gives memory back, and a small function needs it for the next file.
    const isHoarding = room.engine === 'light' && process.memoryUsage.rss() > memoryBefore + MOST_KEPT_BYTES;
    if (isHoarding) await worker.terminate();
    else rest(worker);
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
