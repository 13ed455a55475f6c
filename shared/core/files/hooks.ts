import type { Decision } from '../../model/changes/plan.ts';
import type { PendingWrite } from '../services.ts';
import { validate } from './validate.ts';

/** The write after each feature's hook has seen what the last one made of it. A hook refuses by throwing. */
export async function runHooks(write: PendingWrite): Promise<PendingWrite> {
  let { plan } = write;
  // A decision has been made already, and only goes into history.
  if (plan.decision) return write;
  for (const { beforeWrite } of write.services.hooks) {
    if (beforeWrite) plan = await beforeWrite({ ...write, plan });
  }
  return { ...write, plan };
}

/** The write path without its put: what would become of the file, or why the write is refused. */
export async function decide(write: PendingWrite): Promise<Decision> {
  return validate(await runHooks(write));
}
