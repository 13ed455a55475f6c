import type { DynamoDBRecord } from 'aws-lambda';
import { statusOf } from '../../aws/clients.ts';
import { type Item, UndecodableItem } from '../../aws/items.ts';
import { counting } from '../../aws/metrics.ts';
import { changeId, eventFile, type FieldstoneEvent } from '../../model/files/event.ts';
import { changesIn, type FileRecord } from '../../model/files/record.ts';
import { mapConcurrently } from '../../util/concurrency.ts';
import { historyEntry } from '../files/history.ts';
import type { Services } from '../services.ts';
import { isProbeId } from '../storage/file-table.ts';
import { appendChanges } from './feed.ts';
import { parkRecord } from './parked.ts';
import { acknowledgeProbes } from './probe.ts';

/** The only source of the events that versions of files carry: an accepted write cannot lose its event. */
export async function relay(services: Services, batch: DynamoDBRecord[]): Promise<void> {
  // A REMOVE is TTL taking a tombstone away, long after the delete was relayed.
  const puts = batch.filter(({ eventName }) => eventName !== 'REMOVE');
  const isProbe = (record: DynamoDBRecord): boolean => isProbeId(record.dynamodb?.NewImage?.id?.S);
  const decoded = await mapConcurrently(
    puts.filter((put) => !isProbe(put)),
    8,
    (put) => decodeOrPark(services, put),
  );
  const records = decoded.filter((record) => record !== undefined);

  // Events go last, so that whoever acts on one finds the change in history and in search.
  await Promise.all([services.state.putMany(records.map(historyEntry)), appendChanges(services, records)]);
  await services.bus.publish(records.filter(({ change }) => !change.silent).map(eventOf));
  for (const { afterRelay } of services.hooks) await afterRelay?.(services, records);
  if (records.length > 0)
    services.log.info('Relayed.', {
      changes: records.map(changeId),
      ...counting(services, 'changes', records.length),
    });
  await acknowledgeProbes(
    services,
    puts.filter(isProbe).map((put) => put.dynamodb?.NewImage?.mark?.S ?? ''),
  );
}

/** Trying again would not mend such a record, and would hold up every one behind it. */
async function decodeOrPark(services: Services, put: DynamoDBRecord): Promise<FileRecord | undefined> {
  try {
    const record = await services.files.decode((put.dynamodb?.NewImage ?? {}) as Item);
    if (!isWellFormed(record)) throw new UndecodableItem('An item is not a file.');
    return record;
  } catch (error) {
    if (!(error instanceof UndecodableItem) && statusOf(error) !== 404) throw error;
    await parkRecord(services, put, error);
    return undefined;
  }
}

function isWellFormed(record: Partial<FileRecord> | null): boolean {
  const named = [record?.id, record?.share, record?.path, record?.change?.event];
  const parts = [record?.fields, record?.origins, record?.attributes, record?.change?.previous];
  return (
    named.every((name) => typeof name === 'string') &&
    parts.every(Boolean) &&
    Number.isInteger(record?.version)
  );
}

function eventOf(record: FileRecord): FieldstoneEvent {
  const { event: type, at, source, by, user, causes = [], details } = record.change;
  return {
    id: changeId(record),
    type,
    at,
    source,
    by,
    user,
    causes,
    ...details,
    file: eventFile(record),
    changes: changesIn(record),
  };
}
