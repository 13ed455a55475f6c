import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { GetObjectCommand } from '@aws-sdk/client-s3';
import type { CloudFormationCustomResourceEvent } from 'aws-lambda';
import { type Applied, ConfigRequest, type trackedCollections } from '../../contract/config.ts';
import { retryingFetch } from '../../contract/retries.ts';
import { parseBody } from '../../contract/validation.ts';
import type { Services } from '../../core/services.ts';
import { SYSTEM } from '../../model/files/caller.ts';
import { messageOf } from '../../util/errors.ts';
import { applyConfig, configItems } from './apply.ts';

/** What the construct puts into the asset that the custom resource names. */
export interface DeployedConfig extends Pick<ConfigRequest, 'items'> {
  /** The collections in which all that is not among the items is deleted. */
  prune: (typeof trackedCollections)[number][];
}

/** CloudFormation reads at most 4 KB of an answer. */
const MAX_REASON_LENGTH = 900;

async function apply(services: Services, { Bucket, Key }: Record<string, string>): Promise<Applied> {
  const { Body } = await services.clients.s3().send(new GetObjectCommand({ Bucket, Key }));
  const { items, prune }: DeployedConfig = JSON.parse(await text(Body as Readable));
  const remove = (await configItems(services, await services.config.latest(), false))
    .filter(({ collection }) => prune.some((name) => name === collection))
    .filter(
      ({ collection, key }) => !items.some((item) => item.collection === collection && item.key === key),
    )
    .map(({ collection, key }) => ({ collection, key }));
  return applyConfig(
    services,
    SYSTEM,
    parseBody(ConfigRequest, { items, remove, pruneSchema: prune.includes('schema') }),
  );
}

/** Serves the custom resource. It always answers, or the deploy would wait an hour. Deleting it changes nothing. */
export async function applyOnDeploy(
  services: Services,
  event: CloudFormationCustomResourceEvent,
): Promise<void> {
  const { StackId, RequestId, LogicalResourceId } = event;
  let outcome: { Status: string; Reason?: string } = { Status: 'SUCCESS' };
  try {
    const applied =
      event.RequestType === 'Delete' ? undefined : await apply(services, event.ResourceProperties);
    for (const notice of applied?.notices ?? []) services.log.warn(notice);
  } catch (error) {
    services.log.error('The configuration was not applied.', { error });
    outcome = { Status: 'FAILED', Reason: messageOf(error).slice(0, MAX_REASON_LENGTH) };
  }
  // As bytes, the body gets no Content-Type, which the URL's signature does not allow for.
  const body = Buffer.from(
    JSON.stringify({
      ...outcome,
      StackId,
      RequestId,
      LogicalResourceId,
      PhysicalResourceId: 'configuration',
    }),
  );
  const response = await retryingFetch(fetch, { retries: 4 })(event.ResponseURL, { method: 'PUT', body });
  if (!response.ok) throw new Error(`CloudFormation's bucket answered ${response.status}.`);
}
