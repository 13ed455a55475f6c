import { ListObjectsV2Command } from '@aws-sdk/client-s3';
import type { Services } from '../../../core/services.ts';
import { compareText } from '../../../util/text.ts';
import { clientFor } from '../../objects/clients.ts';
import { fitsKey, type ObjectFacts, objectAt } from '../../objects/objects.ts';
import type { Share } from '../../objects/shares.ts';
import { type Occupant, occupantsOf, pointersIn } from './pointers.ts';

/** A position in a folder, after the child of this name. */
export interface Stop {
  folder: string;
  after?: string;
}

export type Listed = Pick<ObjectFacts, 'size' | 'etag' | 'modifiedAt'>;

/** Some stores list milliseconds, and HEAD never has them. */
export function isAsListed(known: Listed, { size, etag, modifiedAt }: Listed): boolean {
  return (
    known.size === size && known.etag === etag && known.modifiedAt.slice(0, 19) === modifiedAt.slice(0, 19)
  );
}

/** A child of a folder that the bucket has, or the tables, or both. */
export interface Child {
  path: string;
  inBucket: boolean;
  /** For a file that is in the bucket. */
  listed: Listed | undefined;
  occupant: Occupant | undefined;
}

interface Listing {
  entries: Map<string, Listed | undefined>;
  /** The last name, if more follow. */
  until: string | undefined;
}

export async function listBucket(
  services: Services,
  share: Share,
  { folder, after = '' }: Stop,
  limit: number,
): Promise<Listing> {
  const entries: Listing['entries'] = new Map();
  if (!fitsKey(share, folder)) return { entries, until: undefined };
  const client = await clientFor(services, share);
  const { Bucket, Key: Prefix } = objectAt(share, folder);
  const input = {
    Bucket,
    Prefix,
    Delimiter: '/',
    MaxKeys: limit,
    StartAfter: after ? `${Prefix}${after}` : undefined,
  };
  let ContinuationToken: string | undefined;
  // Behind many delete markers, S3 may answer an empty page that is not the last.
  do {
    // Without the encoding, XML could not carry every key.
    const page = await client.send(
      new ListObjectsV2Command({ ...input, EncodingType: 'url', ContinuationToken }),
    );
    const add = (key = '', listed?: Listed): void => {
      const name = (page.EncodingType ? decodeURIComponent(key.replaceAll('+', ' ')) : key).slice(
        Prefix.length,
      );
      if (compareText(name, after) > 0) entries.set(name, listed);
    };
    for (const { Prefix: key } of page.CommonPrefixes ?? []) add(key);
    for (const { Key, Size = 0, ETag, LastModified = new Date(0) } of page.Contents ?? []) {
      add(Key, { size: Size, etag: ETag?.replaceAll('"', ''), modifiedAt: LastModified.toISOString() });
    }
    ContinuationToken = page.NextContinuationToken;
  } while (ContinuationToken && entries.size === 0);
  return { entries, until: ContinuationToken && [...entries.keys()].sort(compareText).at(-1) };
}

/**
 * The next children of a folder, from the bucket and the tables side by side. Both keep names in the order
 * of their bytes, so a page of each is enough. A share that is given by its key alone has no bucket.
 */
export async function readChildren(
  services: Services,
  share: Share | string,
  stop: Stop,
  limit: number,
): Promise<{ children: Child[]; next: Stop | undefined }> {
  const folder = { share: typeof share === 'string' ? share : share.key, path: stop.folder };
  const [listing, pointers] = await Promise.all([
    typeof share === 'string' ? undefined : listBucket(services, share, stop, limit),
    pointersIn(services, folder, { after: stop.after, limit }),
  ]);
  const ends = [listing?.until, pointers.length === limit ? pointers.at(-1)?.key.sk : undefined];
  const [until] = ends.filter((end) => end !== undefined).sort(compareText);
  const isInPage = (name: string): boolean => until === undefined || compareText(name, until) <= 0;

  const occupants = await occupantsOf(
    services,
    folder,
    pointers.filter(({ key }) => isInPage(key.sk)),
  );
  const byName = new Map(
    occupants.map((occupant) => [occupant.place.path.slice(folder.path.length), occupant]),
  );
  const names = new Set([...(listing?.entries.keys().filter(isInPage) ?? []), ...byName.keys()]);
  const children = [...names].sort(compareText).map((name) => ({
    path: `${folder.path}${name}`,
    inBucket: listing?.entries.has(name) ?? false,
    listed: listing?.entries.get(name),
    occupant: byName.get(name),
  }));
  return { children, next: until === undefined ? undefined : { folder: folder.path, after: until } };
}
