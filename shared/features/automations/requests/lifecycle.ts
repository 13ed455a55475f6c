import type { Services } from '../../../core/services.ts';
import { endOf } from '../../../core/storage/file-table.ts';
import { sendAt } from '../../../core/timers.ts';
import { eventFile, type FieldstoneEvent } from '../../../model/files/event.ts';
import { nameOf, parentOf } from '../../../model/files/paths.ts';
import type { Author, FileState } from '../../../model/files/record.ts';
import { AGAIN, mapConcurrently, retrying } from '../../../util/concurrency.ts';
import { notFound } from '../../../util/errors.ts';
import { DAY, HOUR, nowIso } from '../../../util/time.ts';
import { headObject } from '../../objects/objects.ts';
import { requireShare } from '../../objects/shares.ts';
import { listBucketFolder } from '../files/listing.ts';
import { meetsName } from '../globs.ts';
import type { Appointment } from '../time/appointments.ts';
import { announce } from './announce.ts';
import { creditFor } from './credit.ts';
import {
  type Ask,
  positionOf,
  requestId,
  requestKey,
  requestsTo,
  type StoredRequest,
  setAsideFor,
  waitingFor,
  waitingKey,
  waitingToMove,
} from './store.ts';

const FULFILLED_KEPT_MS = 30 * DAY;

/** A file that is only renamed has not been moved, unless a new name is all that was asked for. */
function hasMoved({ share, path, destination }: Ask, file: FileState): boolean {
  return file.share !== share || file.path === destination || parentOf(file.path) !== parentOf(path);
}

/** Whether there is nothing, or nothing more, to ask for. */
export async function isMet(services: Services, ask: Ask): Promise<boolean> {
  if (ask.type === 'move') {
    const file = await services.files.get(ask.file ?? '');
    return !file || file.deletedAt !== undefined || hasMoved(ask, file);
  }
  const share = requireShare(services, await services.config.current(), ask.share);
  const wanted = nameOf(ask.path);
  const { files } = await listBucketFolder(services, share, parentOf(ask.path), wanted);
  return files.some(({ name }) => meetsName(wanted, name));
}

function list(services: Services, request: StoredRequest, expiresAt?: number): Promise<void> {
  const keys = [requestsTo(), requestsTo(request.assignee)].map((lists) => lists.key(positionOf(request)));
  return services.state.putMany(keys.map((key) => ({ key, value: request.id, expiresAt })));
}

/** The run that began to open it ended before it had. */
function isAbandoned({ announced, createdAt }: StoredRequest): boolean {
  return !announced && Date.parse(createdAt) < Date.now() - HOUR;
}

/** Opens a request unless the same one is open, and answers whether this operation did. It is safe to repeat. */
export async function openRequest(
  services: Services,
  ask: Ask,
  { operation, causes }: Author,
): Promise<boolean> {
  const id = requestId(ask);
  const opened: StoredRequest = {
    ...{ ...ask, id, status: 'open', createdAt: nowIso(), fulfilledAt: null },
    ...{ openedBy: operation.id, causes, announced: false },
  };
  const isToOpen = (current: StoredRequest | undefined): boolean =>
    !current ||
    (current.openedBy !== operation.id && (current.status === 'fulfilled' || isAbandoned(current)));
  const request = await services.state.update(requestKey(id), (current) =>
    isToOpen(current) ? opened : undefined,
  );
  if (request?.openedBy !== operation.id) return false;
  if (request.announced || request.status === 'fulfilled') return true;

  await Promise.all([list(services, request), services.state.put(waitingKey(request), id)]);
  // The file may have come, and its event gone by, before the request could be found.
  if (await isMet(services, request)) {
    await remove(services, request);
    return false;
  }
  if (request.deadline !== null) {
    const body: Appointment = { type: 'deadline', request: id, createdAt: request.createdAt };
    await sendAt(services, 'trigger', [{ id, due: Date.parse(request.deadline), body }]);
  }
  await announce(services, 'request.opened', request);
  await changeUnmet(services, request, { announced: true });
  return true;
}

/** Changes a request unless it is fulfilled or has been opened anew, and answers it unless it is that newer one. */
function changeUnmet(
  services: Services,
  { id, createdAt }: Pick<StoredRequest, 'id' | 'createdAt'>,
  changes: Partial<StoredRequest>,
  expiresAt?: number,
): Promise<StoredRequest | undefined> {
  return retrying('this request', async () => {
    const stored = await services.state.get(requestKey(id));
    if (stored?.value.createdAt !== createdAt) return undefined;
    if (stored.value.status === 'fulfilled') return stored.value;
    return (
      (await services.state.putIf(stored.key, { ...stored.value, ...changes }, stored, { expiresAt }))
        ?.value ?? AGAIN
    );
  });
}

export async function markOverdue(services: Services, id: string, createdAt: string): Promise<void> {
  const request = await changeUnmet(services, { id, createdAt }, { status: 'overdue' });
  if (request?.status === 'overdue') await announce(services, 'request.overdue', request);
}

/** The entry that lets an event find the request goes last, so that a repeated event finishes what is left. */
async function fulfil(services: Services, unmet: StoredRequest, event: FieldstoneEvent): Promise<void> {
  const expiresAt = Date.now() + FULFILLED_KEPT_MS;
  const changes = { status: 'fulfilled' as const, fulfilledAt: nowIso(), file: event.file?.id ?? null };
  const credit = await creditFor(services, unmet, event);
  const request = await changeUnmet(services, unmet, { ...changes, ...credit }, expiresAt);
  if (request)
    await Promise.all([
      list(services, request, expiresAt),
      !request.moot && announce(services, 'request.fulfilled', request, event),
    ]);
  await services.state.delete(waitingKey(unmet));
}

async function remove(services: Services, request: StoredRequest): Promise<void> {
  await services.state.delete(requestKey(request.id));
  const listed = [requestsTo(), requestsTo(request.assignee)].map((lists) => lists.key(positionOf(request)));
  await services.state.deleteMany([...listed, waitingKey(request)]);
}

export async function withdrawRequest(services: Services, id: string): Promise<void> {
  const stored = await services.state.get(requestKey(id));
  if (!stored) throw notFound('such request');
  await remove(services, stored.value);
}

/** A deleted file may come back from the trash, or turn out to have been moved. */
async function setAside(services: Services, request: StoredRequest, event: FieldstoneEvent): Promise<void> {
  const file = request.file ?? '';
  const deleted = await services.files.get(file);
  const expiresAt = (deleted && endOf(deleted)) ?? Date.now() + DAY;
  await services.state.put(setAsideFor(file).key(request.id), request, { expiresAt });
  await remove(services, request);
  // The event of its return may have gone by already.
  await reopen(services, file, event);
}

async function reopen(services: Services, id: string, event: FieldstoneEvent): Promise<void> {
  const [file, aside] = await Promise.all([services.files.get(id), services.state.query(setAsideFor(id))]);
  if (!file || file.deletedAt) return;
  for (const { key, value: request } of aside) {
    const current = await services.state.update(requestKey(request.id), (known) =>
      known ? undefined : request,
    );
    if (current?.createdAt === request.createdAt && current.status !== 'fulfilled') {
      await Promise.all([list(services, current), services.state.put(waitingKey(current), current.id)]);
      await settle(services, current, { ...event, file: eventFile(file) }, file);
    }
    await services.state.delete(key);
  }
}

async function settle(
  services: Services,
  request: StoredRequest,
  event: FieldstoneEvent,
  file: FileState,
): Promise<void> {
  if (request.type === 'file') {
    if (meetsName(nameOf(request.path), nameOf(file.path))) await fulfil(services, request, event);
  } else if (file.deletedAt) {
    // Other tools move a file by copying it and deleting the original.
    const share = requireShare(services, await services.config.current(), request.share);
    const hasArrived = await headObject(services, share, request.destination ?? '');
    await (hasArrived ? fulfil(services, request, event) : setAside(services, request, event));
  } else if (hasMoved(request, file)) await fulfil(services, request, event);
  else await changeUnmet(services, request, { path: file.path });
}

const ARRIVALS = ['file.uploaded', 'file.moved', 'file.copied', 'file.crawled'];

/** Closes the requests that a file's arrival or departure meets. */
export async function settleRequests(services: Services, event: FieldstoneEvent): Promise<void> {
  const { type, file } = event;
  if (!file) return;
  if (event.restored || event.unread) await reopen(services, file.id, event);
  const lists = [
    ...(ARRIVALS.includes(type) ? [waitingFor(services, file)] : []),
    ...(type === 'file.moved' || type === 'file.deleted' ? [waitingToMove(services, file.id)] : []),
  ];
  const entries = (await Promise.all(lists)).flat();
  const stored = await services.state.getMany(entries.map(({ value }) => requestKey(value)));
  await mapConcurrently(entries, 8, async ({ key }, index) => {
    const request = stored[index]?.value;
    if (!request || !key.sk.endsWith(positionOf(request))) await services.state.delete(key);
    // An event from before the request tells of a file that has gone since, or of an earlier move.
    else if (event.at >= request.createdAt || (await isMet(services, request)))
      await settle(services, request, event, file);
    // Fulfilling removes the entry by name, and one of the first release has none.
    if (request?.status === 'fulfilled') await services.state.delete(key);
  });
}
