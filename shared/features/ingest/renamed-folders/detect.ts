import { ListObjectsV2Command } from '@aws-sdk/client-s3';
import type { Services } from '../../../core/services.ts';
import { isFolderPath, type Place } from '../../../model/files/paths.ts';
import { ignoredAt } from '../../../model/ignore/rules.ts';
import { MINUTE } from '../../../util/time.ts';
import { clientFor } from '../../objects/clients.ts';
import { objectAt } from '../../objects/objects.ts';
import { findShare } from '../../objects/shares.ts';
import { deletionsIn } from '../records/deletions.ts';
import { type MovedOut, movedOutOf } from '../records/moved-out.ts';

/** Of a larger folder, this many files speak for the rest. */
const SAMPLE = 1000;

/** A folder of which less came from the old one was there before, and files were moved into it. */
const LEAST_SHARE = 0.8;

const RECENT_MS = 10 * MINUTE;

async function countFiles(services: Services, folder: Place): Promise<number> {
  const config = await services.config.current();
  const share = findShare(services, config, folder.share);
  if (!share) return 0;
  const { Bucket, Key: Prefix } = objectAt(share, folder.path);
  const client = await clientFor(services, share);
  const page = await client.send(
    new ListObjectsV2Command({ Bucket, Prefix, MaxKeys: SAMPLE, EncodingType: 'url' }),
  );
  const pathOf = (key = ''): string =>
    (page.EncodingType ? decodeURIComponent(key.replaceAll('+', ' ')) : key).slice(share.prefix.length);
  const isFile = (path: string): boolean =>
    !isFolderPath(path) && !ignoredAt(config, { share: share.key, path });
  // A listing does not tell an empty file from a marker.
  const filled = (page.Contents ?? []).filter(({ Key, Size }) => Size !== 0 && isFile(pathOf(Key)));
  return Math.max(filled.length, page.Contents?.length ? 1 : 0);
}

async function countDeleted(services: Services, folder: Place, moves: MovedOut[]): Promise<number> {
  const after = new Date(Date.now() - RECENT_MS).toISOString();
  const recent = await services.state.query(deletionsIn(folder.share), {
    after,
    descending: true,
    limit: SAMPLE,
  });
  const moved = new Set(moves.map(({ file }) => file));
  return recent.filter(
    ({ value: { id, path } }) => path.startsWith(folder.path) && !isFolderPath(path) && !moved.has(id),
  ).length;
}

/**
 * The folders that an emptied one may have become. `isSure` says that there is one, that it consists of the
 * old one's files, and that most of those went there.
 */
export async function findNewNames(
  services: Services,
  folder: Place,
): Promise<{ places: Place[]; isSure: boolean }> {
  const moves = (await services.state.query(movedOutOf(folder), { limit: SAMPLE })).map(({ value }) => value);
  const fitting: { place: Place; count: number }[] = [];
  for (const group of Map.groupBy(moves, ({ to }) => `${to.share}:${to.path}`).values()) {
    const place = (group[0] as MovedOut).to;
    const files = await countFiles(services, place);
    if (files > 0 && group.length >= LEAST_SHARE * files) fitting.push({ place, count: group.length });
  }
  const [only] = fitting;
  const stayedAway = (count: number, deleted: number): number => moves.length - count + deleted;
  const isSure =
    fitting.length === 1 &&
    only !== undefined &&
    (moves.length === SAMPLE ||
      only.count > stayedAway(only.count, await countDeleted(services, folder, moves)));
  return { places: fitting.map(({ place }) => place), isSure };
}
