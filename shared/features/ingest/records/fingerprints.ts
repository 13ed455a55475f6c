import { type Partition, partition, type StateKey } from '../../../aws/keys.ts';
import type { Stored } from '../../../aws/state-table.ts';
import { type FileWrite, type WriteResult, writeFile } from '../../../core/files/write.ts';
import type { Services } from '../../../core/services.ts';
import { endOf } from '../../../core/storage/file-table.ts';
import { comparableEtag, isMultipart } from '../../../model/files/content.ts';
import { nameOf } from '../../../model/files/paths.ts';
import type { Facts, FileRecord, FileState } from '../../../model/files/record.ts';
import { derivedId } from '../../../util/ids.ts';
import { HOUR } from '../../../util/time.ts';
import { MOST_NEAR, nearKey, readNamed } from './near.ts';
import { leaveTrace } from './traces.ts';

export type Content = Pick<Facts, 'path' | 'size' | 'etag'>;
type Known = Content & { id: string };

/** A hint that a file has, or had, some content. Its record has the last word. */
interface Fingerprint {
  id: string;
  at: number;
}

/** S3's smallest part. Anything smaller has one part at most. */
const MIN_PART_BYTES = 5 * 1024 * 1024;

/** Sort keys begin with one of these, so that a short read meets the files that are going first. */
const GOING = 'a';
const STAYING = 'b';

export function sameContent(left: Content, right: Content): boolean {
  return left.size === right.size && comparableEtag(left) === comparableEtag(right);
}

/** By size and ETag, or by size and name where they are empty or a multipart upload may have changed the ETag. */
function areTwins(left: Content, right: Content): boolean {
  if (left.size !== right.size) return false;
  if (left.size === 0) return nameOf(left.path) === nameOf(right.path);
  if (sameContent(left, right)) return true;
  const partsDiffer = left.size >= MIN_PART_BYTES && (isMultipart(left) || isMultipart(right));
  return partsDiffer && nameOf(left.path) === nameOf(right.path);
}

/** Twins have at least one of these in common. */
export function contentKeysOf(content: Content): string[] {
  const byName = `named#${derivedId(content.size, nameOf(content.path))}`;
  if (content.size === 0) return [byName];
  const byEtag = `content#${derivedId(content.size, comparableEtag(content))}`;
  if (content.size < MIN_PART_BYTES) return [byEtag];
  return [byEtag, byName];
}

function partitionsOf(content: Content): Partition<Fingerprint>[] {
  return contentKeysOf(content).map((key) => partition(key));
}

function keysOf(file: Known, group = STAYING): StateKey<Fingerprint>[] {
  return partitionsOf(file).map((twins) => twins.key(`${group}#${nearKey(file.path, file.id)}`));
}

/** Release 0.1 left the folders out of the sort key. */
function earlierKeysOf(file: Known): StateKey<Fingerprint>[] {
  return partitionsOf(file).map((twins) =>
    twins.key(`${STAYING}#${derivedId(nameOf(file.path))}#${file.id}`),
  );
}

async function store(services: Services, file: Known, group: string, expiresAt?: number): Promise<void> {
  const value = { id: file.id, at: Date.now() };
  await Promise.all(keysOf(file, group).map((key) => services.state.put(key, value, { expiresAt })));
}

/** Lets a restored file be found when another tool moves it. */
export function noteContent(services: Services, file: Known): Promise<void> {
  return store(services, file, STAYING);
}

/** Lets a file whose object has gone be found among any number of twins. */
export async function noteGoing(services: Services, file: FileState): Promise<void> {
  await Promise.all([store(services, file, GOING, Date.now() + HOUR), leaveTrace(services, file, 'gone')]);
}

/** They last as long as the tombstone. */
export async function retireFingerprints(services: Services, file: FileState): Promise<void> {
  await store(services, file, STAYING, endOf(file));
  // It may have come back meanwhile, and then its fingerprints must last.
  const latest = await services.files.get(file.id);
  if (latest && !latest.deletedAt) await store(services, latest, STAYING);
}

/** A write that changes a file's content or name. New fingerprints come first, so that none is ever missing. */
export async function writeWithFingerprints(
  services: Services,
  before: Known | undefined,
  after: Known,
  write: FileWrite,
): Promise<WriteResult> {
  const kept = keysOf(after);
  const outdated = (
    before ? [...keysOf(before), ...keysOf(before, GOING), ...earlierKeysOf(before)] : []
  ).filter(({ pk, sk }) => !kept.some((key) => key.pk === pk && key.sk === sk));
  const [old] = await Promise.all([services.state.getMany(outdated), store(services, after, STAYING)]);
  const result = await writeFile(services, write);
  if (result.outcome !== 'unchanged') {
    await Promise.all(old.map((entry) => entry && services.state.delete(entry.key, entry)));
  }
  return result;
}

export interface Twins {
  /** Living files and tombstones. */
  records: FileRecord[];
  /** Whether these are all that there are. */
  complete: boolean;
}

async function readRanges(
  services: Services,
  twins: Partition<Fingerprint>,
  content: Content,
): Promise<Stored<Fingerprint>[]> {
  const first = await services.state.query(twins, { limit: MOST_NEAR });
  if (first.length < MOST_NEAR) return first;
  const named = [GOING, STAYING].map((group) => readNamed(services, twins, content.path, `${group}#`));
  return [...first, ...(await Promise.all(named)).flat()];
}

/** Some files with this content: always those that are going, and those with the same name. */
export async function findTwins(services: Services, content: Content): Promise<Twins> {
  const ranges = await Promise.all(
    partitionsOf(content).map((twins) => readRanges(services, twins, content)),
  );
  const entries = ranges.flat();
  const records = await services.files.getMany(entries.map(({ value }) => value.id));

  // A write that lost its race leaves a fingerprint behind. A young one may belong to a write under way.
  const leftOver = entries.filter(({ key, value }) => {
    const record = records.get(value.id);
    const isOwn = record && partitionsOf(record).some(({ pk }) => pk === key.pk);
    return !isOwn && value.at < Date.now() - HOUR;
  });
  await Promise.all(leftOver.map((entry) => services.state.delete(entry.key, entry)));
  return {
    records: [...records.values()].filter((record) => areTwins(record, content)),
    complete: ranges.every((range) => range.length < MOST_NEAR),
  };
}
