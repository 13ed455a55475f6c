import * as z from 'zod';
import { type Partition, partition, type StateKey } from '../../../aws/keys.ts';
import type { Services } from '../../../core/services.ts';
import { settingsInForce } from '../../../core/settings.ts';
import type { Place } from '../../../model/files/paths.ts';
import { distinctBy } from '../../../util/collections.ts';
import { derivedId } from '../../../util/ids.ts';
import { HOUR, SECOND } from '../../../util/time.ts';
import type { BucketObject, ObjectFacts } from '../../objects/objects.ts';
import { type Content, contentKeysOf } from '../records/fingerprints.ts';
import { nearKey, readNear } from '../records/near.ts';
import { likenessOf } from './choose.ts';
import { isUnderKms } from './compare.ts';

/**
 * How long an outside delete, or a create that has a twin, waits for the other half of a move before it shows.
 * With a longer `moveGraceSeconds`, a deleted file is then hidden, and its delete is final only after the rest.
 */
export const GRACE_SECONDS = 4;

const place = { share: z.string(), path: z.string() };

/** The message that ends a grace. */
export const Grace = z.object({
  look: z.object(place),
  /** What was at the path, or `null` for nothing. */
  saw: z
    .object({
      size: z.number(),
      etag: z.string().optional(),
      objectVersion: z.string().optional(),
      modifiedAt: z.string().optional(),
      underKms: z.boolean().optional(),
    })
    .nullable(),
  /** A request could not wait, and was given a copy that has not been announced. */
  tentative: z.object({ id: z.string(), from: z.object({ id: z.string(), ...place }) }).optional(),
  /** It ends the whole of `moveGraceSeconds`, for the file that has been missing since this time. */
  missingSince: z.string().optional(),
});
export type Grace = z.output<typeof Grace>;

/** S3's times are whole seconds. */
export function isYoung({ modifiedAt }: ObjectFacts): boolean {
  return Date.parse(modifiedAt) > Date.now() - (GRACE_SECONDS + 1) * SECOND;
}

function listsOf(content: Content, bySize: boolean | undefined): Partition<Grace>[] {
  const keys = [...contentKeysOf(content), ...(bySize ? [`size#${content.size}`] : [])];
  return keys.map((key) => partition('waiting', key));
}

function keysOf({ look, saw, tentative }: Grace): StateKey<Grace>[] {
  const name = nearKey(look.path, derivedId(look.share, look.path, tentative?.id ?? ''));
  return saw ? listsOf({ ...saw, path: look.path }, saw.underKms).map((list) => list.key(name)) : [];
}

/** A create is also listed under its content, so that the delete of its twin can find it. */
export async function beginGrace(
  services: Services,
  look: Place,
  object: BucketObject | undefined,
  tentative?: Grace['tentative'],
): Promise<void> {
  const saw = object && { ...object.facts, underKms: isUnderKms(object) };
  const grace: Grace = { look, saw: saw ?? null, tentative };
  const [config] = await Promise.all([
    services.config.current(),
    ...keysOf(grace).map((key) => services.state.put(key, grace, { expiresAt: Date.now() + HOUR })),
  ]);
  const delaySeconds = Math.min(GRACE_SECONDS, settingsInForce(services, config).moveGraceSeconds);
  await services.queues.send('ingest', [{ body: grace, delaySeconds }]);
}

export function forgetGrace(services: Services, grace: Grace): Promise<void> {
  return services.state.deleteMany(keysOf(grace));
}

/** Some of the creates that are waiting and may have this content, those with the nearest paths first. */
export async function waitingWith(services: Services, content: Content): Promise<Grace[]> {
  const found = await Promise.all(
    listsOf(content, true).map((list) => readNear(services, list, content.path)),
  );
  const nearness = ({ look }: Grace): number => likenessOf(look.path, content.path).ending;
  return distinctBy(found.flat(), (grace) => JSON.stringify(grace)).sort(
    (one, other) => nearness(other) - nearness(one),
  );
}
