import { setTimeout as sleep } from 'node:timers/promises';
import type { SSMClient } from '@aws-sdk/client-ssm';
import { LRUCache } from 'lru-cache';
import { memoize } from '../util/concurrency.ts';
import { randomId } from '../util/ids.ts';
import { clientSettings } from './clients.ts';
import type { AwsServices } from './services.ts';

/** In base64 this is the 4 KB that a free parameter holds. Parameter Store refuses some plain text, such as `{{`. */
export const MAX_SECRET_BYTES = 3000;

/** Parameter Store is eventually consistent: what another instance has just stored may not be found yet. */
const READ_PAUSES_MS = [100, 300, 600, 1000];

const loadSdk = (): Promise<typeof import('./ssm-sdk.ts')> => import('./ssm-sdk.ts');
const clientOf = memoize(
  async ({ environment }: AwsServices): Promise<SSMClient> =>
    new (await loadSdk()).SSMClient(clientSettings(environment)),
);

// A reference never gets another value, so it can be kept. Parameter Store allows only 40 reads a second.
const cacheOf = memoize((_services: AwsServices) => new LRUCache<string, string>({ max: 500 }));

function parameterName({ environment }: AwsServices, reference: string): string {
  return `${environment.nameOf({ type: 'secrets', name: 'store' })}/${reference}`;
}

/** Encrypts a value as a SecureString in Parameter Store, and answers the reference to keep in its place. */
export async function storeSecret(services: AwsServices, value: string): Promise<string> {
  const [{ PutParameterCommand }, client, reference] = [
    await loadSdk(),
    await clientOf(services),
    randomId(),
  ];
  const Value = Buffer.from(` ${value}`).toString('base64');
  await client.send(
    new PutParameterCommand({
      Name: parameterName(services, reference),
      Value,
      Type: 'SecureString',
      Overwrite: true,
    }),
  );
  cacheOf(services).set(reference, value);
  return reference;
}

async function readParameter(
  services: AwsServices,
  reference: string,
  [pause, ...laterPauses]: number[],
): Promise<string> {
  const [{ GetParameterCommand }, client] = [await loadSdk(), await clientOf(services)];
  const command = new GetParameterCommand({ Name: parameterName(services, reference), WithDecryption: true });
  try {
    return (await client.send(command)).Parameter?.Value ?? '';
  } catch (error) {
    if (pause === undefined || (error as Error).name !== 'ParameterNotFound') throw error;
    await sleep(pause);
    return readParameter(services, reference, laterPauses);
  }
}

export async function readSecret(services: AwsServices, reference: string): Promise<string> {
  const cached = cacheOf(services).get(reference);
  if (cached !== undefined) return cached;
  // The space in front is what lets an empty value be stored.
  const value = Buffer.from(await readParameter(services, reference, READ_PAUSES_MS), 'base64')
    .toString()
    .slice(1);
  cacheOf(services).set(reference, value);
  return value;
}

/** A SecureString that the deployment's owner keeps, under its full name. It may change, so it is never cached. */
export async function readOutsideSecret(services: AwsServices, name: string): Promise<string> {
  const [{ GetParameterCommand }, client] = [await loadSdk(), await clientOf(services)];
  const { Parameter } = await client.send(new GetParameterCommand({ Name: name, WithDecryption: true }));
  return Parameter?.Value ?? '';
}

/** Call it once the configuration no longer holds the reference. */
export async function deleteSecret(services: AwsServices, reference: string): Promise<void> {
  cacheOf(services).delete(reference);
  const [{ DeleteParameterCommand }, client] = [await loadSdk(), await clientOf(services)];
  try {
    await client.send(new DeleteParameterCommand({ Name: parameterName(services, reference) }));
  } catch (error) {
    if ((error as Error).name !== 'ParameterNotFound') throw error;
  }
}
