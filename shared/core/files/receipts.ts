import { type StateKey, singleItem } from '../../aws/keys.ts';
import type { AppliedOperation, FileRecord, Operation } from '../../model/files/record.ts';
import { DAY, MINUTE, SECOND } from '../../util/time.ts';
import type { Services } from '../services.ts';

/** A file's item holds the ids of this many operations. Older ones leave a receipt if a retry may yet come. */
export const KEPT_OPERATIONS = 8;

const RECEIPT_MS = 30 * DAY;

/** Longer than any request that could still be repeating its put. */
const IN_FLIGHT_MS = 5 * MINUTE;

function receiptKey(file: string, operation: string): StateKey<true> {
  return singleItem('receipt', file, operation);
}

export function lists(record: FileRecord, operation: Operation): boolean {
  return record.operations.some(([id]) => id === operation.id);
}

/** The record must be read first: a receipt is stored before its id leaves the item, so none slips between. */
export async function wasApplied(
  services: Services,
  record: FileRecord,
  operation: Operation,
): Promise<boolean> {
  if (lists(record, operation)) return true;
  if (record.version <= KEPT_OPERATIONS) return false;
  return (await services.state.get(receiptKey(record.id, operation.id))) !== undefined;
}

/** The list of operations for the next version, after storing receipts for those that it drops. */
export async function rememberOperation(
  services: Services,
  current: FileRecord | undefined,
  { id, durable }: Operation,
): Promise<AppliedOperation[]> {
  const now = Date.now();
  const operations: AppliedOperation[] = [
    ...(current?.operations ?? []),
    [id, Math.floor(now / SECOND), durable ? 1 : 0],
  ];
  for (const [evicted, at, wasDurable] of operations.splice(0, operations.length - KEPT_OPERATIONS)) {
    const expiresAt = wasDurable ? now + RECEIPT_MS : at * SECOND + IN_FLIGHT_MS;
    if (current && expiresAt > now)
      await services.state.put(receiptKey(current.id, evicted), true, { expiresAt });
  }
  return operations;
}
