import { Lease, LeaseLost, secondsLeftOnLease } from '../../../aws/leases.ts';
import type { Services } from '../../../core/services.ts';
import { cancelTimers, setTimers } from '../../../core/timers.ts';
import { type Place, placeOf, samePlace } from '../../../model/files/paths.ts';
import { poll } from '../../../util/concurrency.ts';
import { Problem } from '../../../util/errors.ts';
import { DAY, SECOND } from '../../../util/time.ts';
import { reconcileAndPrune } from '../../ingest/reconcile/reconcile.ts';
import { bury } from '../../ingest/records/bury.ts';
import { sharedPathKey } from '../../ingest/records/deletions.ts';
import { deleteUnchanged } from '../../objects/objects.ts';
import { findShare, requireShare } from '../../objects/shares.ts';
import { commitCopy, committerOf } from './commit.ts';
import { abortParts } from './copy-object.ts';
import { placesOf, recoveryTimer, type Transfer, transferKey } from './intent.ts';
import { mark, unmark } from './marks.ts';
import { makeVerifiedCopy, sourceChanged } from './verified-copy.ts';

const KEPT_MS = 30 * DAY;
const RECOVER_AFTER_MS = 10 * SECOND;
const RECOVERY_BUDGET_MS = 25 * SECOND;

/** Answers of S3 that no retry will change. */
const FINAL_ERRORS = ['AccessDenied', 'InvalidObjectState', 'NoSuchBucket', 'AccessControlListNotSupported'];

export async function readTransfer(services: Services, id: string): Promise<Transfer | undefined> {
  return (await services.state.get(transferKey(id)))?.value;
}

export function wasRefused({ over, outcome }: Transfer): boolean {
  return over === true && outcome !== undefined && 'refusal' in outcome;
}

/** Stores the intent behind a timer, so that it is finished whatever becomes of this function. */
export async function storeTransfer(services: Services, intent: Omit<Transfer, 'recoverAt'>): Promise<void> {
  const transfer = { ...intent, recoverAt: Date.now() + RECOVER_AFTER_MS };
  await setTimers(services, [recoveryTimer(transfer)]);
  await services.state.update(transferKey(intent.id), (earlier) =>
    !earlier || wasRefused(earlier) ? transfer : undefined,
  );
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
  try {
    const outcome = lease.value.outcome ?? (await reachOutcome(services, lease, deadline));
    if (outcome) await finish(services, lease, outcome);
    else await lease.release(lease.value);
  } catch (error) {
    if (error instanceof LeaseLost) return stored.value;
    // Without the lease the next attempt need not wait. If even this write fails, the lease runs out.
    await lease.release(lease.value).catch(() => undefined);
    throw error;
  } finally {
    lease.abandon();
  }
  return lease.value;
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

export function notDeleted(): Problem {
  return new Problem(409, 'not_deleted', 'This is not in the trash.');
}

function isFinal(error: unknown): error is Error {
  return error instanceof Error && FINAL_ERRORS.includes(error.name);
}

async function reachOutcome(
  services: Services,
  lease: Lease<Transfer>,
  deadline: number,
): Promise<Transfer['outcome']> {
  try {
    const file = await perform(services, lease, deadline);
    return file === undefined ? undefined : { file };
  } catch (error) {
    if (isFinal(error)) {
      const left = lease.value.copy
        ? 'The file has moved, and its old object is still there.'
        : 'Nothing changed.';
      return {
        refusal: {
          status: 409,
          code: 'bucket_refused',
          detail: `The bucket answered ${error.name}. ${left}`,
        },
      };
    }
    if (!(error instanceof Problem)) throw error;
    return { refusal: { status: error.status, code: error.code, detail: error.message } };
  }
}

async function claimPaths(services: Services, transfer: Transfer): Promise<void> {
  for (const place of placesOf(transfer)) {
    const { record } = await mark(services, place, transfer.id);
    if (transfer.kind === 'move' && samePlace(place, transfer.from) && record?.id !== transfer.file) {
      throw sourceChanged(place);
    }
    if (transfer.kind === 'revert' && record?.id !== transfer.file) throw sourceChanged(place);
  }
  if (transfer.kind === 'restore' && !(await services.files.get(transfer.file))?.deletedAt)
    throw notDeleted();
}

/** Every step can be repeated. Answers the id of the resulting file, or nothing if the time ran out. */
async function perform(
  services: Services,
  lease: Lease<Transfer>,
  deadline: number,
): Promise<string | undefined> {
  const { kind, from, to, object, file } = lease.value;
  const source = requireShare(services, await services.config.current(), from.share);
  if (!lease.value.copy) await claimPaths(services, lease.value);
  if (!to) {
    if (!(await deleteUnchanged(services, source, from.path, object))) throw sourceChanged(from);
    const record = await services.files.get(file);
    if (record && samePlace(record, from))
      await bury(services, record, committerOf(lease.value, 'file'), lease.value.job);
    return file;
  }

  const copy = lease.value.copy ?? (await makeVerifiedCopy(services, lease, to, deadline));
  if (!copy) return undefined;
  await lease.save({ ...lease.value, copy });
  const id = await commitCopy(services, lease.value, placeOf(to), copy);
  // What was put over the source since it was copied stays, and becomes a file of its own.
  if (kind === 'move' && !(await deleteUnchanged(services, source, from.path, object))) {
    await services.state.put(sharedPathKey(from), true);
  }
  return id;
}

async function finish(
  services: Services,
  lease: Lease<Transfer>,
  outcome: Transfer['outcome'],
): Promise<void> {
  await lease.save({ ...lease.value, outcome });
  const transfer = lease.value;
  const config = await services.config.current();
  for (const place of placesOf(transfer)) await unmark(services, place, transfer.id);

  const target = transfer.to && findShare(services, config, transfer.to.share);
  if (transfer.to && target && transfer.uploadId && !transfer.copy) {
    await abortParts(services, target, transfer.to.path, transfer.uploadId);
  }
  // Events for these paths were left to the transfer.
  for (const { share: key, path } of placesOf(transfer)) {
    const share = findShare(services, config, key);
    if (share) await reconcileAndPrune(services, share, path, { by: 'event', created: false });
  }
  await lease.release({ ...transfer, over: true }, { expiresAt: Date.now() + KEPT_MS });
  await cancelTimers(services, [recoveryTimer(transfer)]);
}
