import { type StateKey, singleItem } from '../../aws/keys.ts';
import { poll } from '../../util/concurrency.ts';
import { randomId } from '../../util/ids.ts';
import { MINUTE, SECOND } from '../../util/time.ts';
import type { Services } from '../services.ts';

const PATIENCE_MS = 2 * SECOND;

function probeKey(mark: string): StateKey<true> {
  return singleItem('probe', mark);
}

/** DynamoDB does not say how much of a stream is unread, so this sends a mark down it and waits for the relay. */
export async function relayKeepsUp(services: Services): Promise<boolean> {
  const mark = randomId();
  const deadline = Date.now() + PATIENCE_MS;
  await services.files.putProbe(mark);
  const hasArrived = async (): Promise<boolean> => (await services.state.get(probeKey(mark))) !== undefined;
  return poll<boolean>(false, hasArrived, { isDone: Boolean, deadline });
}

export function acknowledgeProbes(services: Services, marks: string[]): Promise<void> {
  const expiresAt = Date.now() + MINUTE;
  return services.state.putMany(marks.map((mark) => ({ key: probeKey(mark), value: true, expiresAt })));
}
