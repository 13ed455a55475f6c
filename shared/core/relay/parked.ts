import type { DynamoDBRecord } from 'aws-lambda';
import { dataPrefixes } from '../../aws/keys.ts';
import { counting } from '../../aws/metrics.ts';
import { messageOf } from '../../util/errors.ts';
import { randomId } from '../../util/ids.ts';
import type { Services } from '../services.ts';

/** Writes a record as Lambda's on-failure destination does, so that one redrive serves both. */
export async function parkRecord(services: Services, record: DynamoDBRecord, cause: unknown): Promise<void> {
  const key = `${dataPrefixes.parked}undecodable/${randomId()}`;
  await services.data.put(
    key,
    JSON.stringify({ cause: messageOf(cause), payload: JSON.stringify({ Records: [record] }) }),
  );
  services.log.error('Parked a stream record that cannot be decoded.', {
    key,
    ...counting(services, 'parked', 1),
  });
}

export async function listParked(services: Services): Promise<string[]> {
  const objects = await Array.fromAsync(services.data.list(dataPrefixes.parked));
  return objects.map(({ key }) => key);
}

/** Hands parked batches to the relay again. It parks anew what it still cannot decode. */
export async function redriveParked(services: Services, deadline: number): Promise<number> {
  let redriven = 0;
  for (const key of await listParked(services)) {
    if (Date.now() > deadline) break;
    const { payload } = JSON.parse((await services.data.read(key)).toString());
    await services.functions.invoke('relay', JSON.parse(payload));
    await services.data.delete(key);
    redriven++;
  }
  return redriven;
}
