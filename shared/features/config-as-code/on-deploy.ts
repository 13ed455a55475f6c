import type { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { GetObjectCommand } from '@aws-sdk/client-s3';
import type { CloudFormationCustomResourceEvent } from 'aws-lambda';
import { ConfigRequest, type trackedCollections } from '../../contract/config.ts';
import { retryingFetch } from '../../contract/retries.ts';
import { parseBody } from '../../contract/validation.ts';
import type { Services } from '../../core/services.ts';
import { SYSTEM } from '../../model/files/caller.ts';
import { messageOf } from '../../util/errors.ts';
import { SECOND } from '../../util/time.ts';
import { startExtensions } from '../extensions/lifecycle.ts';
import { declaredShares, storeDeclaredShares } from '../shares/declared.ts';
import { connectDeclared, crawlConnected } from '../shares/manage.ts';
import { applyConfig, configItems } from './apply.ts';
import { stagedIn } from './staging.ts';

/** What the construct puts into the asset that the custom resource names. */
export interface DeployedConfig extends Pick<ConfigRequest, 'items'> {
  /** The collections in which all that is not among the items is deleted. */
  prune: (typeof trackedCollections)[number][];
}

/** CloudFormation reads at most 4 KB of an answer. */
const MAX_REASON_LENGTH = 900;

/** What is kept of the function's time to answer CloudFormation. */
const ANSWER_MS = 15 * SECOND;

async function apply(services: Services, { Bucket, Key }: Record<string, string>): Promise<void> {
  await startExtensions(services);
  const { Body } = await services.clients.s3().send(new GetObjectCommand({ Bucket, Key }));
  const { items, prune }: DeployedConfig = JSON.parse(await text(Body as Readable));
  const remove = (await configItems(services, await services.config.latest(), false))
    .filter(({ collection }) => prune.some((name) => name === collection))
    .filter(
      ({ collection, key }) => !items.some((item) => item.collection === collection && item.key === key),
    )
    .map(({ collection, key }) => ({ collection, key }));
  const request = parseBody(ConfigRequest, { items, remove, pruneSchema: prune.includes('schema') });

  // In a new stack, nobody can have connected the shares that the configuration names.
  const json = JSON.stringify(items);
  const named =
    (await declaredShares(services))?.filter(({ key }) => json.includes(`"share":"${key}"`)) ?? [];
  const { notices } = await services.config.change(null, (edit) => {
    connectDeclared(services, edit, named);
    return applyConfig({ ...services, config: stagedIn(edit) }, SYSTEM, request);
  });
  for (const notice of notices) services.log.warn(notice);
  await crawlConnected(services, named);
}

async function carryOut(services: Services, event: CloudFormationCustomResourceEvent): Promise<void> {
  if (event.RequestType === 'Delete') return;
  const { Shares } = event.ResourceProperties;
  await (Shares
    ? storeDeclaredShares(services, JSON.parse(Shares))
    : apply(services, event.ResourceProperties));
}

async function failAfter(milliseconds: number): Promise<never> {
  await sleep(milliseconds, undefined, { ref: false });
  throw new Error('Applying the configuration took too long. Does the start hook of an extension hang?');
}

/** Serves the custom resources. It always answers, or the deploy would wait. Deleting one changes nothing. */
export async function applyOnDeploy(
  services: Services,
  event: CloudFormationCustomResourceEvent,
  timeLeftMs: number,
): Promise<void> {
  const { StackId, RequestId, LogicalResourceId } = event;
  let outcome: { Status: string; Reason?: string } = { Status: 'SUCCESS' };
  try {
    await Promise.race([carryOut(services, event), failAfter(timeLeftMs - ANSWER_MS)]);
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
