import * as z from 'zod';
import type { FileVersion } from '../../contract/versions.ts';
import type { Services } from '../../core/services.ts';
import type { FileRecord, StoredObject } from '../../model/files/record.ts';
import { notFound, Problem } from '../../util/errors.ts';
import { decodeCursor, type Page, type PageRequest, toPage } from '../../util/pages.ts';
import { readTrail } from './steps.ts';
import type { Step } from './trail.ts';

/** One upload, however many copies of it moves have made. */
interface Content extends FileVersion {
  /** Where the bucket has it. The current one is wherever the file is. */
  object: StoredObject | undefined;
  /** The ids of all its copies, so that an id which was listed before a move works after it. */
  ids: string[];
}

const UNVERSIONED = 'null';

/** The contents that the bucket still has, newest first. */
async function contentsOf(services: Services, record: FileRecord): Promise<Content[]> {
  if (record.kind === 'folder') throw new Problem(422, 'not_a_file', 'A folder has no versions.');
  const { steps, find } = await readTrail(services, record);
  const uploads: [Step, ...Step[]][] = [];
  for (const step of steps) {
    const last = uploads.at(-1);
    if (last && step.carried) last.push(step);
    else uploads.push([step]);
  }

  const contents = uploads.reverse().flatMap((copies, index): Content[] => {
    const current = index === 0 && record.objectVersion !== undefined;
    const object = current ? copies.at(-1) : copies.findLast(find);
    if (!object) return [];
    const [{ modifiedAt, by }] = copies;
    const ids = copies.map(({ objectVersion }) => objectVersion);
    return [{ versionId: object.objectVersion, size: object.size, modifiedAt, by, current, object, ids }];
  });
  if (record.objectVersion !== undefined) return contents;

  const { size, modifiedAt, change } = record;
  const by = change.event === 'file.uploaded' ? change.by : null;
  const only = { versionId: UNVERSIONED, size, modifiedAt, by, current: true };
  return [{ ...only, object: undefined, ids: [UNVERSIONED] }, ...contents];
}

export async function listVersions(
  services: Services,
  record: FileRecord,
  { limit, cursor }: PageRequest,
): Promise<Page<FileVersion>> {
  const after = decodeCursor(cursor, z.string());
  const contents = await contentsOf(services, record);
  const last = after === undefined ? -1 : contents.findIndex(({ ids }) => ids.includes(after));
  // Versions expire from the oldest on, so nothing is left behind one that has gone.
  const rest = after !== undefined && last === -1 ? [] : contents.slice(last + 1);
  const versions = rest.map(({ object: _object, ids: _ids, ...version }) => version);
  return toPage(versions, limit, ({ versionId }) => versionId);
}

/** Where the bucket has one of a file's old versions. Returns nothing for the current one. */
export async function findOldVersion(
  services: Services,
  record: FileRecord,
  versionId: string,
): Promise<StoredObject | undefined> {
  const contents = await contentsOf(services, record);
  const content =
    contents.find((each) => each.versionId === versionId) ??
    contents.find(({ ids }) => ids.includes(versionId));
  if (!content) throw notFound('such version of this file');
  return content.current ? undefined : content.object;
}
