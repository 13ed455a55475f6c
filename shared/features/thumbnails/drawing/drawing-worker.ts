import { MEGABYTE } from '../../../util/bytes.ts';
import { messageOf } from '../../../util/errors.ts';
import { type Drawing, draw, type Task } from './draw.ts';

/** A `failure` is ours and not the file's, so it is worth a retry. A process that is `spent` gets no more work. */
export type WorkerAnswer = (Drawing | { failure: string }) & { spent?: boolean };

/** WebAssembly never gives memory back. */
const SPENT_AT_BYTES = 400 * MEGABYTE;

async function perform(task: Task): Promise<WorkerAnswer> {
  try {
    return { image: await draw(task), spent: process.memoryUsage.rss() > SPENT_AT_BYTES };
  } catch (error) {
    const isOurs = /MODULE_NOT_FOUND|ENOENT/.test(String((error as NodeJS.ErrnoException)?.code));
    if (isOurs) return { failure: messageOf(error) };
    const spent = error instanceof Error && error.name === 'RuntimeError';
    return { obstacle: messageOf(error).slice(0, 200), mayPass: false, spent };
  }
}

process.on('message', async (task: Task) => process.send?.(await perform(task)));
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
process.send?.('started');
