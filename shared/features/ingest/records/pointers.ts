import { type Partition, partition, type StateKey, singleItem } from '../../../aws/keys.ts';
import type { Range, Stored } from '../../../aws/state-table.ts';
import type { EventName } from '../../../contract/events.ts';
import type { Services } from '../../../core/services.ts';
import { type Place, parentOf, samePlace } from '../../../model/files/paths.ts';
import type { Author, FileRecord } from '../../../model/files/record.ts';
import { derivedId, randomId } from '../../../util/ids.ts';
import type { ObjectFacts } from '../../objects/objects.ts';

/** A file's id, alone or with the work that has claimed the path. */
type Lead = string | { id?: string; transfer?: string; arrival?: Arrival };

/** Leads from a path to a file's id. A pointer whose file does not exist yet is a reservation. */
export type Pointer = Stored<Lead>;

/** The folder is hashed because a whole S3 key and a prefix would not fit a sort key. */
function childrenOf({ share, path }: Place): Partition<Lead> {
  return partition('path', share, derivedId(path));
}

function pointerKey({ share, path }: Place): StateKey<Lead> {
  if (path === '') return singleItem('root', share);
  const folder = parentOf(path);
  return childrenOf({ share, path: folder }).key(path.slice(folder.length));
}

function leadOf(pointer: Pointer | undefined): Exclude<Lead, string> {
  return typeof pointer?.value === 'string' ? { id: pointer.value } : (pointer?.value ?? {});
}

export function isAt(record: FileRecord | undefined, place: Place): record is FileRecord {
  return record !== undefined && !record.deletedAt && samePlace(record, place);
}

/** What the tables hold about a path. */
export interface Occupant {
  place: Place;
  pointer: Pointer | undefined;
  /** The living file at the path. */
  record: FileRecord | undefined;
  /** The id under which someone may be creating a file here. */
  reserved: string | undefined;
  /** The move, copy or delete that has the path to itself. */
  transfer: string | undefined;
  /** A file that has claimed the path, and whose record has yet to follow. */
  arriving: { id: string; arrival: Arrival } | undefined;
  /** The pointer leads to a file that was deleted or has moved on. */
  stale: boolean;
}

function toOccupant(place: Place, pointer: Pointer | undefined, target: FileRecord | undefined): Occupant {
  const { id, transfer, arrival } = leadOf(pointer);
  const record = isAt(target, place) ? target : undefined;
  const arriving = arrival && target?.version === arrival.version ? { id: target.id, arrival } : undefined;
  const reserved = target || arrival ? undefined : id;
  const stale = pointer !== undefined && !(record || reserved || transfer || arriving);
  return { place, pointer, record, reserved, transfer, arriving, stale };
}

/** A path that has no pointer. */
export function vacancyAt(place: Place): Occupant {
  return toOccupant(place, undefined, undefined);
}

export async function occupantOf(services: Services, place: Place): Promise<Occupant> {
  const pointer = await services.state.get(pointerKey(place));
  const { id } = leadOf(pointer);
  return toOccupant(place, pointer, id === undefined ? undefined : await services.files.get(id));
}

/** For a path at which a file has just been seen. The file is read beside the pointer, and not after it. */
export async function occupantLikely(services: Services, place: Place, id: string): Promise<Occupant> {
  const [pointer, record] = await Promise.all([
    services.state.get(pointerKey(place)),
    services.files.get(id),
  ]);
  return pointer?.value === id && isAt(record, place)
    ? toOccupant(place, pointer, record)
    : occupantOf(services, place);
}

/** Replaces the pointer that was read with the occupant. Answers nothing if another got there first. */
export function repoint(
  services: Services,
  { place, pointer }: Occupant,
  lead: Lead,
): Promise<Pointer | undefined> {
  return services.state.putIf(pointerKey(place), lead, pointer);
}

export async function isPointerUnchanged(services: Services, { place, pointer }: Occupant): Promise<boolean> {
  return (await services.state.get(pointerKey(place)))?.revision === pointer?.revision;
}

/** The id under which to create the file at a vacant path. Answers nothing if another got there first. */
export async function reserve(services: Services, occupant: Occupant): Promise<string | undefined> {
  if (occupant.reserved) return occupant.reserved;
  const id = randomId();
  return (await repoint(services, occupant, id)) && id;
}

/** Only for a pointer whose file is gone. A reservation stays, since someone may be creating under it. */
export async function dropPointer(services: Services, pointer: Pointer): Promise<void> {
  await services.state.delete(pointer.key, pointer);
}

/** A folder's pointers in the order of their names, which are their sort keys. */
export function pointersIn(services: Services, folder: Place, range: Range): Promise<Pointer[]> {
  return services.state.query(childrenOf(folder), range);
}

export async function occupantsOf(
  services: Services,
  folder: Place,
  pointers: Pointer[],
): Promise<Occupant[]> {
  const records = await services.files.getMany(pointers.flatMap((pointer) => leadOf(pointer).id ?? []));
  return pointers.map((pointer) => {
    const place = { share: folder.share, path: `${folder.path}${pointer.key.sk}` };
    return toOccupant(place, pointer, records.get(leadOf(pointer).id ?? ''));
  });
}

/** A folder's living children, ignored ones too, in the order of their names and after the name `after`. */
export async function* children(
  services: Services,
  folder: Place,
  { after, pageSize }: { after?: string; pageSize: number },
): AsyncGenerator<FileRecord> {
  let pointers: Pointer[];
  do {
    pointers = await pointersIn(services, folder, { after, limit: pageSize });
    for (const { record } of await occupantsOf(services, folder, pointers)) if (record) yield record;
    after = pointers.at(-1)?.key.sk;
  } while (pointers.length === pageSize);
}

/** That a known file, at this very version, is to come to a path. Whoever finds it in a pointer carries it out. */
export interface Arrival {
  version: number;
  author: Author;
  event: EventName;
  details: Record<string, unknown>;
  facts?: ObjectFacts;
  /** The object of which the one in `facts` is a copy. */
  copyOf?: Pick<ObjectFacts, 'etag'>;
  ignored?: true;
}
