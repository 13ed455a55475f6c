import { Lease, LeaseLost, secondsLeftOnLease } from '../../../aws/leases.ts';
import type { Services } from '../../../core/services.ts';
import { setTimers } from '../../../core/timers.ts';
import type { Place } from '../../../model/files/paths.ts';
import type { FileState } from '../../../model/files/record.ts';
import { poll } from '../../../util/concurrency.ts';
import { Problem } from '../../../util/errors.ts';
import { SECOND } from '../../../util/time.ts';
import type { Occupant } from '../../ingest/records/pointers.ts';
import { isRefusal } from '../../objects/refusals.ts';
import { finish } from './finish.ts';
import { recoveryTimer, type Transfer, transferKey } from './intent.ts';
import { unmark } from './marks.ts';
import { type Performed, perform } from './perform.ts';

const RECOVER_AFTER_MS = 10 * SECOND;
const RECOVERY_BUDGET_MS = 25 * SECOND;

export async function readTransfer(services: Services, id: string): Promise<Transfer | undefined> {
  return (await services.state.get(transferKey(id)))?.value;
}

export function wasRefused({ over, outcome }: Transfer): boolean {
  return over === true && outcome !== undefined && 'refusal' in outcome;
}

/**
 * Stores the intent behind a timer, so that it is finished whatever becomes of this function, and works on it.
 * `seen` is what has just been read of its paths. Returns the resulting file if all went straight through.
 */
export async function startTransfer(
  services: Services,
  intent: Omit<Transfer, 'recoverAt'>,
  deadline: number,
  seen: Occupant[] = [],
): Promise<FileState | undefined> {
  const [key, transfer] = [transferKey(intent.id), { ...intent, recoverAt: Date.now() + RECOVER_AFTER_MS }];
  await setTimers(services, [recoveryTimer(transfer)]);
  const lease = await Lease.create<Transfer>(services.state, key, transfer);
  if (lease) return workOn(services, lease, seen, deadline);
  await services.state.update(key, (earlier) => (!earlier || wasRefused(earlier) ? transfer : undefined));
  return undefined;
}

/** Works on a transfer until the deadline, unless another has it. Answers it as it is then. */
async function advanceTransfer(
  services: Services,
  id: string,
  deadline: number,
): Promise<Transfer | undefined> {
  const stored = await services.state.get(transferKey(id));
  if (!stored || stored.value.over || secondsLeftOnLease(stored.value) > 0) return stored?.value;
  const lease = await Lease.take(services.state, stored, stored.value);
  if (!lease) return stored.value;
  await workOn(services, lease, [], deadline);
  return lease.value;
}

async function workOn(
  services: Services,
  lease: Lease<Transfer>,
  seen: Occupant[],
  deadline: number,
): Promise<FileState | undefined> {
  try {
    const { outcome, performed } = await reachOutcome(services, lease, seen, deadline);
    if (outcome)
      return (await finish(services, lease, outcome, performed?.handovers)) ? performed?.file : undefined;
    await lease.release(lease.value);
    return undefined;
  } catch (error) {
    if (error instanceof LeaseLost) return undefined;
    // Without the lease the next attempt need not wait. If even this write fails, the lease runs out.
    await lease.release(lease.value).catch(() => undefined);
    throw error;
  } finally {
    lease.abandon();
  }
}

/** Works on a transfer, or waits for whoever does, until it is over or the deadline has passed. */
export async function awaitTransfer(
  services: Services,
  id: string,
  deadline: number,
): Promise<Transfer | undefined> {
  const advance = (): Promise<Transfer | undefined> => advanceTransfer(services, id, deadline);
  return poll(await advance(), advance, {
    isDone: (transfer) => !transfer || transfer.over === true,
    deadline,
  });
}

/** For whoever meets a transfer's mark on a path. Answers whether the path is free now. */
export async function helpTransfer(services: Services, place: Place, id: string): Promise<boolean> {
  const transfer = await advanceTransfer(services, id, Date.now());
  if (transfer && !transfer.over) return false;
  await unmark(services, place, id);
  return true;
}

/** Handles the timer's message, and sends it again until the transfer is over. */
export async function recoverTransfer(services: Services, id: string): Promise<void> {
  const transfer = await advanceTransfer(services, id, Date.now() + RECOVERY_BUDGET_MS);
  if (!transfer || transfer.over) return;
  await services.queues.send('ingest', [
    { body: { transfer: id }, delaySeconds: secondsLeftOnLease(transfer) },
  ]);
}

/** There is no outcome if the time ran out. */
async function reachOutcome(
  services: Services,
  lease: Lease<Transfer>,
  seen: Occupant[],
  deadline: number,
): Promise<{ outcome: Transfer['outcome']; performed?: Performed }> {
  if (lease.value.outcome) return { outcome: lease.value.outcome };
  try {
    const performed = await perform(services, lease, seen, deadline);
    return { outcome: performed && { file: performed.id }, performed };
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    const left = lease.value.copy
      ? 'The file has moved, and its old object is still there.'
      : 'Nothing changed.';
    const detail = isRefusal(error) ? `${error.message} ${left}` : error.message;
    return { outcome: { refusal: { status: error.status, code: error.code, detail } } };
  }
}
