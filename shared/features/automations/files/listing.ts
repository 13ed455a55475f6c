import { paginateListObjectsV2 } from '@aws-sdk/client-s3';
import type { Services } from '../../../core/services.ts';
import { quote } from '../../../util/text.ts';
import { clientFor } from '../../objects/clients.ts';
import { fitsKey, objectAt } from '../../objects/objects.ts';
import type { Share } from '../../objects/shares.ts';
import { failure } from '../faults.ts';

const MAX_ENTRIES = 100_000;

export interface Listing {
  /** Their names, each with its slash. */
  folders: string[];
  files: { name: string; modifiedAt: number }[];
}

/** What the bucket holds directly in a folder. It knows of objects whose events are still on their way. */
export async function listBucketFolder(
  services: Services,
  share: Share,
  folder: string,
  namePrefix = '',
): Promise<Listing> {
  const listing: Listing = { folders: [], files: [] };
  if (!fitsKey(share, `${folder}${namePrefix}`)) return listing;
  const { Bucket, Key } = objectAt(share, folder);
  const nameIn = (encoded = ''): string => decodeURIComponent(encoded.replaceAll('+', ' ')).slice(Key.length);
  const pages = paginateListObjectsV2(
    { client: await clientFor(services, share) },
    { Bucket, Prefix: `${Key}${namePrefix}`, Delimiter: '/', EncodingType: 'url' },
  );
  for await (const { CommonPrefixes = [], Contents = [] } of pages) {
    listing.folders.push(...CommonPrefixes.map(({ Prefix }) => nameIn(Prefix)));
    const files = Contents.map((object) => ({
      name: nameIn(object.Key),
      modifiedAt: Number(object.LastModified),
    }));
    listing.files.push(...files.filter(({ name }) => name !== ''));
    if (listing.folders.length + listing.files.length > MAX_ENTRIES)
      throw failure(
        'too_many',
        `The folder ${quote(folder)} holds over ${MAX_ENTRIES} entries. Use a schedule with a source.`,
      );
  }
  return listing;
}
