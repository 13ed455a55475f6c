import { type Partition, partition } from '../../../aws/keys.ts';
import type { Services } from '../../../core/services.ts';
import { type Place, placeOf } from '../../../model/files/paths.ts';
import type { Facts, FileState } from '../../../model/files/record.ts';
import { derivedId } from '../../../util/ids.ts';
import { HOUR, nowIso } from '../../../util/time.ts';
import { nearKey, readNear } from './near.ts';

// Fingerprints find a file by the ETag that it has now. These find the halves of a move where that fails: by size,
// for an hour.

export type KnownObject = Place & Pick<Facts, 'size' | 'etag' | 'modifiedAt' | 'objectVersion'>;

/** An object that a file had until a moment ago. */
export interface Trace {
  id: string;
  at: string;
  /** Its path is empty, or the file has taken another object there. */
  is: 'gone' | 'replaced';
  object: KnownObject;
  /** The ETag that the file's record had. */
  recorded: string | undefined;
}

function tracesOf(size: number): Partition<Trace> {
  return partition('traces', String(size));
}

/** The ids of the files that another tool has just made, and that came from no known file. */
function newcomersOf(size: number): Partition<string> {
  return partition('newcomers', String(size));
}

/** With `content`, it is the trace of a later object of the file's, which only an event has told of. */
export function leaveTrace(
  services: Services,
  file: FileState,
  is: Trace['is'],
  content: Pick<Facts, 'size' | 'etag' | 'objectVersion'> = file,
): Promise<void> {
  const { size, etag, objectVersion } = content;
  const object = { ...placeOf(file), size, etag, objectVersion, modifiedAt: file.modifiedAt };
  const key = tracesOf(size).key(nearKey(file.path, derivedId(file.id, etag ?? '', is)));
  const trace = { id: file.id, at: nowIso(), is, object, recorded: file.etag };
  return services.state.put(key, trace, { expiresAt: Date.now() + HOUR });
}

export function readTraces(
  services: Services,
  { size, path }: Pick<Facts, 'size' | 'path'>,
): Promise<Trace[]> {
  return readNear(services, tracesOf(size), path);
}

export function noteNewcomer(
  services: Services,
  { id, size, path }: Pick<FileState, 'id' | 'size' | 'path'>,
): Promise<void> {
  return services.state.put(newcomersOf(size).key(nearKey(path, id)), id, { expiresAt: Date.now() + HOUR });
}

export function readNewcomers(
  services: Services,
  { size, path }: Pick<Facts, 'size' | 'path'>,
): Promise<string[]> {
  return readNear(services, newcomersOf(size), path);
}
