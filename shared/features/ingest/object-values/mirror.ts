import { PutObjectTaggingCommand } from '@aws-sdk/client-s3';
import { statusOf } from '../../../aws/clients.ts';
import type { Flag } from '../../../contract/values.ts';
import { writeFile } from '../../../core/files/write.ts';
import { startJob } from '../../../core/jobs/store.ts';
import type { Services } from '../../../core/services.ts';
import { isRestricted } from '../../../model/access/viewer.ts';
import { type Config, section } from '../../../model/config/config.ts';
import { SYSTEM } from '../../../model/files/caller.ts';
import { bucketAuthor, type FileRecord, replaceFlags } from '../../../model/files/record.ts';
import { catalogOf } from '../../../model/schema/catalog.ts';
import { type Entry, entriesOf, sameValue } from '../../../model/values/value.ts';
import { own } from '../../../util/collections.ts';
import { AGAIN, retrying } from '../../../util/concurrency.ts';
import { derivedId } from '../../../util/ids.ts';
import { clientFor } from '../../objects/clients.ts';
import { objectAt, readTags } from '../../objects/objects.ts';
import { findShare, type Share, sharesOf } from '../../objects/shares.ts';
import { CRAWL_JOB } from '../job-names.ts';

const NOT_MIRRORED = 'tag_not_mirrored';
const MAX_TAGS = 10;
const TAG_VALUE = /^[\p{L}\p{Z}\p{N}_.:/=+\-@]*$/u;

/** The fields that the files' tags were last brought up to date for. */
const mirroredFields = section<string[]>('mirroredFields', []);

function mirroredKeys(config: Config): string[] {
  const fields = [...catalogOf(config).fields.values()];
  return fields.filter((field) => field.mirrorToTag && !isRestricted(field)).map(({ key }) => key);
}

/** For the relay: asks for the tags of the files whose mirrored values or objects have changed. */
export async function queueMirrors(services: Services, records: FileRecord[]): Promise<void> {
  const valued = records.filter(
    ({ kind, deletedAt, fields, change }) =>
      kind === 'file' && !deletedAt && Object.keys({ ...fields, ...change.previous }).length > 0,
  );
  if (valued.length === 0) return;
  // Promoting starts a crawl, which may pass a file before a cached schema has expired.
  const keys = mirroredKeys(await services.config.latest());
  const isDue = ({ fields, change }: FileRecord, key: string): boolean =>
    Object.hasOwn(change.previous, key) ||
    (change.event !== 'file.fields_changed' && Object.hasOwn(fields, key));
  const due = new Set(valued.filter((record) => keys.some((key) => isDue(record, key))).map(({ id }) => id));
  if (due.size > 0)
    await services.queues.send(
      'ingest',
      [...due].map((id) => ({ body: { mirror: id } })),
    );
}

/** After a promote: tags the existing files for fields that opted in, and untags them for those that opted out. */
export async function mirrorSchema(services: Services): Promise<void> {
  await services.config.change(null, async (edit) => {
    const [before, now] = [edit.get(mirroredFields), mirroredKeys(edit)];
    const tags = [...new Set(before).symmetricDifference(new Set(now))];
    if (tags.length === 0) return;
    for (const { key: share } of sharesOf(services, edit).filter(({ readOnly }) => !readOnly)) {
      const id = derivedId('mirror', edit.version, share);
      await startJob(services, { id, type: CRAWL_JOB, owner: SYSTEM, input: { share, tags } });
    }
    edit.set(mirroredFields, now);
  });
}

function textOf(entry: Entry): string {
  return typeof entry === 'object' ? Object.values(entry).map(textOf).join(' ') : String(entry);
}

/** Changes the tags of these fields alone, and answers a flag for each value that no tag can hold. */
function retag(tags: Map<string, string>, file: FileRecord, mirrored: string[], ended: string[]): Flag[] {
  const flags: Flag[] = [];
  for (const key of [...mirrored, ...ended]) tags.delete(key);
  for (const field of mirrored) {
    const text = entriesOf(own(file.fields, field)).map(textOf).join(' ');
    const flag = (detail: string): unknown => flags.push({ field, code: NOT_MIRRORED, detail });
    if (text === '') continue;
    if (text.length > 256 || !TAG_VALUE.test(text))
      flag('A tag has up to 256 letters, digits, spaces and + - = . _ : / @.');
    else if (tags.size >= MAX_TAGS) flag(`The object has ${MAX_TAGS} tags already.`);
    else tags.set(field, text);
  }
  return flags;
}

async function writeTags(
  services: Services,
  share: Share,
  path: string,
  tags: Map<string, string>,
): Promise<void> {
  const client = await clientFor(services, share);
  const TagSet = [...tags].map(([Key, Value]) => ({ Key, Value }));
  try {
    await client.send(new PutObjectTaggingCommand({ ...objectAt(share, path), Tagging: { TagSet } }));
  } catch (error) {
    // The object has gone, or the store has no tags.
    if (![404, 405, 501].includes(statusOf(error) ?? 0)) throw error;
  }
}

/** Makes a file's tags agree with its values. `also` names fields whose tags go if they are mirrored no more. */
export function mirrorTags(services: Services, id: string, also: string[] = []): Promise<void> {
  return retrying("this file's tags", async () => {
    const [config, file] = await Promise.all([services.config.current(), services.files.get(id)]);
    const share = file && findShare(services, config, file.share);
    if (!file || file.deletedAt || !share || share.readOnly) return undefined;
    // A tag that was on the object before the field was mirrored is not ours, unless the file has a value.
    const valued = also.filter((key) => Object.hasOwn(file.fields, key));
    if (also.length > 0 && valued.length === 0) return undefined;

    const before = await readTags(services, share, file.path);
    const tags = new Map(before);
    const flags = retag(tags, file, mirroredKeys(config), valued);
    if (!sameValue(tags, before)) await writeTags(services, share, file.path, tags);
    // Tags take no condition, so whoever writes last must have seen the latest values.
    let isLatest = false;
    await writeFile(services, {
      id,
      author: bucketAuthor(),
      includeDeleted: true,
      plan: (latest) => {
        isLatest = latest.version === file.version;
        const noted = latest.flags?.filter(({ code }) => code === NOT_MIRRORED) ?? [];
        if (!isLatest || sameValue(noted, flags)) return undefined;
        return { silent: true, facts: { flags: replaceFlags(latest, [NOT_MIRRORED], flags) } };
      },
    });
    return isLatest ? undefined : AGAIN;
  });
}
