import { parentPort } from 'node:worker_threads';
import { messageOf } from '../../../util/errors.ts';
import { type Obstacle, Unreadable } from '../findings.ts';
import { readingTasks, type TaskName } from './reading-tasks.ts';

/** A `failure` is ours and not the file's, so it is worth a retry. */
export type WorkerAnswer = { result: unknown } | { obstacle: Obstacle } | { failure: string };

async function perform(name: TaskName, input: never): Promise<WorkerAnswer> {
  try {
    return { result: await readingTasks[name](input) };
  } catch (error) {
    if (error instanceof Unreadable) return { obstacle: error.obstacle };
    if (/MODULE_NOT_FOUND|ENOENT/.test(String((error as NodeJS.ErrnoException)?.code))) {
      return { failure: messageOf(error) };
    }
    return {
      obstacle: { cause: 'broken', detail: `The file is damaged: ${messageOf(error).slice(0, 200)}` },
    };
  }
}

// Parsers leave promises behind when they give up on a file, and those must not end the thread.
process.on('unhandledRejection', () => undefined);

parentPort?.on('message', async ({ name, input }: { name: TaskName; input: never }) => {
  parentPort?.postMessage(await perform(name, input));
});
