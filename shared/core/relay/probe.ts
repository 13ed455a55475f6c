import { setTimeout as sleep } from 'node:timers/promises';
import { type StateKey, singleItem } from '../../aws/keys.ts';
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
  for (let pause = 4; Date.now() < deadline; pause = Math.min(200, pause * 1.5)) {
    await sleep(pause);
    if (await services.state.get(probeKey(mark))) return true;
  }
  return false;
}

export function acknowledgeProbes(services: Services, marks: string[]): Promise<void> {
  const expiresAt = Date.now() + MINUTE;
  return services.state.putMany(marks.map((mark) => ({ key: probeKey(mark), value: true, expiresAt })));
}
