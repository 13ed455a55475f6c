import { type StateKey, singleItem } from '../../aws/keys.ts';
import { poll } from '../../util/concurrency.ts';
import { randomId } from '../../util/ids.ts';
import { MINUTE, SECOND } from '../../util/time.ts';
import type { Services } from '../services.ts';

const PATIENCE_MS = 2 * SECOND;

/** An item's key decides its shard. A new table has four, and this many keys are likely to meet them all. */
const PROBES = 12;

function probeKey(mark: string): StateKey<true> {
  return singleItem('probe', mark);
}

/** DynamoDB does not say how much of a stream is unread, so this sends marks down it and waits for the relay. */
export async function relayKeepsUp(services: Services): Promise<boolean> {
  const marks = Array.from({ length: PROBES }, () => randomId());
  const deadline = Date.now() + PATIENCE_MS;
  await Promise.all(marks.map((mark, number) => services.files.putProbe(number, mark)));
  const hasArrived = async (): Promise<boolean> =>
    (await services.state.getMany(marks.map(probeKey))).every(Boolean);
  return poll<boolean>(false, hasArrived, { isDone: Boolean, deadline });
}

export function acknowledgeProbes(services: Services, marks: string[]): Promise<void> {
  const expiresAt = Date.now() + MINUTE;
  return services.state.putMany(marks.map((mark) => ({ key: probeKey(mark), value: true, expiresAt })));
}
