import { type Partition, partition, type StateKey, singleItem } from '../aws/keys.ts';
import type { Stored } from '../aws/state-table.ts';
import type { Services } from '../services.ts';
import { derivedId, randomId } from '../util/ids.ts';
import { type Place, parentOf } from './paths.ts';
import type { FileRecord } from './record.ts';

/** Leads from a path to a file's id. A pointer whose file does not exist yet is a reservation. */
export type Pointer = Stored<string>;

/** The folder is hashed because a whole S3 key and a prefix would not fit a sort key. */
function childrenOf({ share, path }: Place): Partition<string> {
  return partition('path', share, derivedId(path));
}

function pointerKey({ share, path }: Place): StateKey<string> {
  if (path === '') return singleItem('root', share);
  const folder = parentOf(path);
  return childrenOf({ share, path: folder }).key(path.slice(folder.length));
}

function isAt(record: FileRecord | undefined, { share, path }: Place): record is FileRecord {
  return record !== undefined && !record.deletedAt && record.share === share && record.path === path;
}

/** What the tables hold about a path. */
export interface Occupant {
  place: Place;
  pointer: Pointer | undefined;
  /** The living file at the path. */
  record: FileRecord | undefined;
  /** The pointer leads to a file that was deleted or has moved on. */
  stale: boolean;
}

export async function occupantOf(services: Services, place: Place): Promise<Occupant> {
  const pointer = await services.state.get(pointerKey(place));
  const target = pointer && (await services.files.get(pointer.value));
  const record = isAt(target, place) ? target : undefined;
  return { place, pointer, record, stale: target !== undefined && !record };
}

/** The id under which to create the file at a vacant path. Answers nothing if another got there first. */
export async function reserve(
  services: Services,
  { place, pointer, stale }: Occupant,
): Promise<string | undefined> {
  if (pointer && !stale) return pointer.value;
  return (await services.state.putIf(pointerKey(place), randomId(), pointer))?.value;
}

/** Only for a pointer whose file is gone. A reservation stays, since someone may be creating under it. */
export async function dropPointer(services: Services, pointer: Pointer): Promise<void> {
  await services.state.delete(pointer.key, pointer);
}

/** A folder's living children in the order of their names, beginning after the name `after`. */
export async function* children(
  services: Services,
  folder: Place,
  { after, pageSize }: { after?: string; pageSize: number },
): AsyncGenerator<FileRecord> {
  let pointers: Pointer[];
  do {
    pointers = await services.state.query(childrenOf(folder), { after, limit: pageSize });
    const records = await services.files.getMany(pointers.map(({ value }) => value));
    for (const { key, value } of pointers) {
      const record = records.get(value);
      if (isAt(record, { share: folder.share, path: `${folder.path}${key.sk}` })) yield record;
      after = key.sk;
    }
  } while (pointers.length === pageSize);
}
