import type { LinkContent } from '../../contract/links.ts';
import { hasEnded } from '../../core/files/public-links.ts';
import type { Services } from '../../core/services.ts';
import { actorOf } from '../../model/access/viewer.ts';
import { nameOf } from '../../model/files/paths.ts';
import { type FileRecord, stateOf } from '../../model/files/record.ts';
import { Problem } from '../../util/errors.ts';
import { decodeCursor, type Page, TextCursor, toPage } from '../../util/pages.ts';
import { signContent } from '../files/downloads.ts';
import { children, occupantOf } from '../ingest/records/pointers.ts';
import { fitsKey } from '../objects/objects.ts';
import { findShare } from '../objects/shares.ts';
import { linkIdOf, linkKey, type StoredLink } from './links.ts';
import { checkPassword, isValidPass, passFor } from './passwords.ts';

const PAGE = 500;

export interface OpenLink {
  link: StoredLink;
  file: FileRecord;
  /** For a link with a password. */
  pass: string | undefined;
}

function linkGone(): Problem {
  return new Problem(404, 'not_found', 'This link has expired, was revoked, or leads to nothing.');
}

/** A link gives what its maker may still give, so it ends when their access does. */
export async function unlockLink(
  services: Services,
  token: string,
  { password, pass }: { password?: string; pass?: string },
): Promise<OpenLink> {
  const link = (await services.state.get(linkKey(linkIdOf(token))))?.value;
  const file = link && (await services.files.get(link.file));
  if (!link || Date.parse(link.expiresAt) <= Date.now() || !file || hasEnded(link, file) || file.ignored)
    throw linkGone();
  const maker = actorOf(await services.config.current(), { user: link.createdBy });
  if (!maker.is(link.createdBy, link.createdAt) || !maker.has('admin', file)) throw linkGone();

  if (!link.password) return { link, file, pass: undefined };
  if (pass !== undefined && isValidPass(link.password, pass)) return { link, file, pass };
  if (!password) throw new Problem(401, 'password_required', 'This link needs a password.');
  await checkPassword(services, link.id, link.password, password);
  return { link, file, pass: passFor(link.password) };
}

export async function findInLink(services: Services, root: FileRecord, path: string): Promise<FileRecord> {
  if (path === '') return root;
  // Keys are plain bytes, so no path can lead out of the folder that it is appended to.
  const place = { share: root.share, path: `${root.path}${path}` };
  const share = findShare(services, await services.config.current(), root.share);
  if (root.kind !== 'folder' || !share || !fitsKey(share, place.path)) throw linkGone();
  const { record } = await occupantOf(services, place);
  if (!record || record.ignored) throw linkGone();
  return record;
}

/** Names, sizes and content. A link shows no values, and nothing of the path above what it shares. */
export async function readLink(
  services: Services,
  { link, file: root }: OpenLink,
  { path, cursor }: { path: string; cursor?: string },
): Promise<LinkContent> {
  const describe = ({ kind, size, path }: FileRecord): LinkContent => ({
    kind,
    size,
    name: nameOf(path),
    path: path.slice(root.path.length),
  });
  const file = await findInLink(services, root, path);
  if (file.kind === 'file') {
    const { url } = await signContent(services, stateOf(file), { user: null, link: link.id });
    return { ...describe(file), url };
  }
  const { items, nextCursor } = await childrenIn(services, file, cursor, PAGE);
  return { ...describe(file), items: items.map(describe), nextCursor };
}

export async function childrenIn(
  services: Services,
  folder: FileRecord,
  cursor: string | undefined,
  limit: number,
): Promise<Page<FileRecord>> {
  const found: FileRecord[] = [];
  const range = { after: decodeCursor(cursor, TextCursor), pageSize: limit + 1 };
  for await (const child of children(services, folder, range)) {
    if (!child.ignored) found.push(child);
    if (found.length > limit) break;
  }
  return toPage(found, limit, ({ path }) => path.slice(folder.path.length));
}
