import * as z from 'zod';
import { partition, type StateKey } from '../../../aws/keys.ts';
import type { Services } from '../../../core/services.ts';
import { nameOf, type Place } from '../../../model/files/paths.ts';
import { derivedId } from '../../../util/ids.ts';
import { HOUR, SECOND } from '../../../util/time.ts';
import type { ObjectFacts } from '../../objects/objects.ts';
import { type Content, contentKeysOf } from '../records/fingerprints.ts';

/** How long an outside delete, or a create that has a twin, waits for the other half of a move. */
const GRACE_SECONDS = 4;

const AT_MOST = 8;

const place = { share: z.string(), path: z.string() };

/** The message that ends a grace. */
export const Grace = z.object({
  look: z.object(place),
  /** What was at the path, or `null` for nothing. */
  saw: z.object({ size: z.number(), etag: z.string().optional() }).nullable(),
  /** A request could not wait, and was given a copy that has not been announced. */
  tentative: z.object({ id: z.string(), from: z.object({ id: z.string(), ...place }) }).optional(),
});
export type Grace = z.output<typeof Grace>;

/** S3's times are whole seconds. */
export function isYoung({ modifiedAt }: ObjectFacts): boolean {
  return Date.parse(modifiedAt) > Date.now() - (GRACE_SECONDS + 1) * SECOND;
}

function namePrefix(path: string): string {
  return `${derivedId(nameOf(path))}#`;
}

function keysOf({ look, saw, tentative }: Grace): StateKey<Grace>[] {
  const name = `${namePrefix(look.path)}${derivedId(look.share, look.path, tentative?.id ?? '')}`;
  const contents = saw ? contentKeysOf({ ...saw, path: look.path }) : [];
  return contents.map((content) => partition<Grace>('waiting', content).key(name));
}

/** A create is also listed under its content, so that the delete of its twin can find it. */
export async function beginGrace(
  services: Services,
  look: Place,
  object: ObjectFacts | undefined,
  tentative?: Grace['tentative'],
): Promise<void> {
  const grace: Grace = { look, saw: object ? { size: object.size, etag: object.etag } : null, tentative };
  await Promise.all(
    keysOf(grace).map((key) => services.state.put(key, grace, { expiresAt: Date.now() + HOUR })),
  );
  await services.queues.send('ingest', [{ body: grace, delaySeconds: GRACE_SECONDS }]);
}

export function forgetGrace(services: Services, grace: Grace): Promise<void> {
  return services.state.deleteMany(keysOf(grace));
}

/** Some of the creates with this content that are waiting, those of the same name first. */
export async function waitingWith(services: Services, content: Content): Promise<Grace[]> {
  const prefix = namePrefix(content.path);
  const found = new Map<string, Grace>();
  for (const range of [{ after: prefix, before: `${prefix}~` }, {}]) {
    for (const key of contentKeysOf(content)) {
      const stored = await services.state.query(partition<Grace>('waiting', key), {
        ...range,
        limit: AT_MOST,
      });
      for (const { key, value } of stored) found.set(key.sk, value);
    }
  }
  return [...found.values()];
}
