import type { JobType } from '../../../core/jobs/job.ts';
import { Problem } from '../../../util/errors.ts';
import { SECOND } from '../../../util/time.ts';
import type { Transfer } from './intent.ts';
import { awaitTransfer } from './run.ts';

/** The id of the file that a finished transfer led to. Throws its refusal, if it was refused. */
export function outcomeOf({ outcome }: Transfer): string {
  if (!outcome) throw new Error('The transfer is not over.');
  if ('file' in outcome) return outcome.file;
  throw new Problem(outcome.refusal.status, outcome.refusal.code, outcome.refusal.detail);
}

/** Follows a move or copy that outlasts its request. Cancelling the job does not stop the transfer. */
export const transferJob: JobType<{ transfer: string }, null> = {
  async advance({ services, input }) {
    const transfer = await awaitTransfer(services, input.transfer, Date.now() + 20 * SECOND);
    if (!transfer?.over) return { checkpoint: null };
    return { result: { file: outcomeOf(transfer) }, progress: { done: 1, total: 1 } };
  },
};
