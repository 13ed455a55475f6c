import { GetObjectCommand, type GetObjectCommandInput } from '@aws-sdk/client-s3';
import { getSignedUrl } from '@aws-sdk/s3-request-presigner';
import type { Download, Preview } from '../../contract/files.ts';
import { MODEL_EXTENSIONS, MODEL_PART_EXTENSIONS, playedTypeOf } from '../../contract/media-types.ts';
import { readFile } from '../../core/files/read.ts';
import type { Services } from '../../core/services.ts';
import { emitEvent } from '../../core/timers.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { eventFile } from '../../model/files/event.ts';
import { extensionOf, nameOf } from '../../model/files/paths.ts';
import { type FileState, type StoredObject, stateOf } from '../../model/files/record.ts';
import { own } from '../../util/collections.ts';
import { Problem } from '../../util/errors.ts';
import { attachmentNamed } from '../../util/headers.ts';
import { randomId } from '../../util/ids.ts';
import { nowIso } from '../../util/time.ts';
import { clientFor } from '../objects/clients.ts';
import { objectAt } from '../objects/objects.ts';
import { requireShare } from '../objects/shares.ts';

const URL_SECONDS = 15 * 60;
const PLAIN_TEXT = 'text/plain; charset=utf-8';

/** Types that a browser shows without running anything in them, by extension. */
const PREVIEW_TYPES: Record<string, string> = {
  png: 'image/png',
  jpg: 'image/jpeg',
  jpeg: 'image/jpeg',
  gif: 'image/gif',
  webp: 'image/webp',
  avif: 'image/avif',
  bmp: 'image/bmp',
  pdf: 'application/pdf',
  txt: PLAIN_TEXT,
  md: PLAIN_TEXT,
  csv: PLAIN_TEXT,
  log: PLAIN_TEXT,
  json: PLAIN_TEXT,
};

/** Text that a browser would run or hand to another program. Its source can still be shown. */
const SOURCE_EXTENSIONS = new Set(['tsv', 'xml', 'yaml', 'yml', 'htm', 'html', 'svg', 'eml']);

function isSource({ contentType, path }: FileState): boolean {
  return /^text\//i.test(contentType ?? '') || SOURCE_EXTENSIONS.has(extensionOf(path) ?? '');
}

/** The type is always one of ours, never the uploader's, so HTML under another name is not run either. */
function previewTypeOf({ contentType, path }: FileState): string | undefined {
  const declared = contentType?.split(';')[0]?.trim().toLowerCase();
  if (declared === 'text/plain') return PLAIN_TEXT;
  return (
    Object.values(PREVIEW_TYPES).find((type) => type === declared) ??
    own(PREVIEW_TYPES, extensionOf(path) ?? '')
  );
}

/** A file, with one of its old versions if that is to be read in place of the current one. */
type Wanted = FileState & { old?: StoredObject };

async function signUrl(
  services: Services,
  { old, ...file }: Wanted,
  headers: Partial<GetObjectCommandInput>,
): Promise<string> {
  const share = requireShare(services, await services.config.current(), (old ?? file).share);
  const object = { ...objectAt(share, (old ?? file).path), VersionId: old?.objectVersion };
  const command = new GetObjectCommand({ ...object, ...headers });
  return getSignedUrl(await clientFor(services, share), command, { expiresIn: URL_SECONDS });
}

function signInline(services: Services, file: Wanted, type: string): Promise<string> {
  return signUrl(services, file, {
    ResponseContentDisposition: attachmentNamed(nameOf(file.path)).replace('attachment', 'inline'),
    ResponseContentType: type,
  });
}

function requireContent({ kind }: FileState): void {
  if (kind === 'folder') throw new Problem(422, 'not_a_file', 'A folder has no content to download.');
}

interface Reader {
  user: string | null;
  link?: string;
}

async function announce(
  services: Services,
  type: 'file.downloaded' | 'file.previewed',
  { old, ...file }: Wanted,
  by: Reader,
): Promise<void> {
  const details = { ...by, versionId: old?.objectVersion };
  await emitEvent(services, {
    id: randomId(),
    type,
    at: nowIso(),
    causes: [],
    ...details,
    file: eventFile(file),
  });
}

/** Signs URLs on the bucket's own origin, and fires `file.downloaded`. It checks no access. */
export async function signContent(services: Services, file: Wanted, by: Reader): Promise<Download> {
  requireContent(file);
  const name = nameOf(file.path);
  const url = await signUrl(services, file, { ResponseContentDisposition: attachmentNamed(name) });
  const download: Download = { url };
  const type = previewTypeOf(file);
  if (type) {
    download.previewUrl = await signInline(services, file, type);
    download.previewType = type;
  }
  await announce(services, 'file.downloaded', file, by);
  return download;
}

async function readWanted(
  services: Services,
  viewer: Viewer,
  id: string,
  versionId: string | undefined,
): Promise<Wanted> {
  const record = await readFile(services, viewer, id);
  if (versionId === undefined) return stateOf(record);
  const { findOldVersion } = await import('../versions/contents.ts');
  return { ...stateOf(record), old: await findOldVersion(services, record, versionId) };
}

export async function signDownload(
  services: Services,
  viewer: Viewer,
  id: string,
  versionId?: string,
): Promise<Download> {
  return signContent(services, await readWanted(services, viewer, id, versionId), { user: viewer.user });
}

/** The type that a preview has, if the file has one. A model and its parts are bytes for a viewer to read. */
export function shownTypeOf(file: FileState): string | undefined {
  const extension = extensionOf(file.path) ?? '';
  const isModel = [...MODEL_EXTENSIONS, ...MODEL_PART_EXTENSIONS].includes(extension);
  const type = previewTypeOf(file) ?? playedTypeOf(extension, file.contentType);
  return (
    type ?? (isSource(file) ? PLAIN_TEXT : undefined) ?? (isModel ? 'application/octet-stream' : undefined)
  );
}

/** Looking through a folder must not set off what downloads do, so this has an event of its own. It checks no access. */
export async function previewOf(services: Services, file: Wanted, by: Reader): Promise<Preview> {
  requireContent(file);
  const type = shownTypeOf(file);
  if (!type) throw new Problem(422, 'no_preview', 'This kind of file has no preview. Download it.');
  const url = await signInline(services, file, type);
  await announce(services, 'file.previewed', file, by);
  return { url, type };
}

export async function signPreview(
  services: Services,
  viewer: Viewer,
  id: string,
  versionId?: string,
): Promise<Preview> {
  return previewOf(services, await readWanted(services, viewer, id, versionId), { user: viewer.user });
}
