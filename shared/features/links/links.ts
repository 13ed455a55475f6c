import { randomBytes } from 'node:crypto';
import { type StateKey, singleItem } from '../../aws/keys.ts';
import type { Grant } from '../../contract/access.ts';
import type { Link, LinkRequest, Sharing } from '../../contract/links.ts';
import { hasEnded, type ListedLink, linksOf } from '../../core/files/public-links.ts';
import { readFile } from '../../core/files/read.ts';
import type { Services } from '../../core/services.ts';
import { emitEvent } from '../../core/timers.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { grantKey, grants } from '../../model/config/people.ts';
import { eventFile } from '../../model/files/event.ts';
import { isWithin, placeOf } from '../../model/files/paths.ts';
import type { FileRecord, Operation } from '../../model/files/record.ts';
import { invalidField, notFound } from '../../util/errors.ts';
import { derivedId } from '../../util/ids.ts';
import { decodeCursor, type Page, type PageRequest, TextCursor, toPage } from '../../util/pages.ts';
import { DAY, nowIso } from '../../util/time.ts';
import { putGrant } from '../people/manage-grants.ts';
import { hashPassword, type PasswordHash } from './passwords.ts';

export interface StoredLink extends Omit<ListedLink, 'hasPassword'> {
  password?: PasswordHash;
}

const MAX_DAYS = 366;

/** A link's id is a hash of its token, which is not stored. */
export function linkIdOf(token: string): string {
  return derivedId('link', token);
}

export function linkKey(id: string): StateKey<StoredLink> {
  return singleItem('link', id);
}

async function managedFile(services: Services, viewer: Viewer, id: string): Promise<FileRecord> {
  const file = await readFile(services, viewer, id);
  viewer.requireAt('admin', file);
  return file;
}

function announce(
  services: Services,
  viewer: Viewer,
  record: FileRecord,
  id: string,
  details: object,
): Promise<void> {
  const file = eventFile(record);
  return emitEvent(services, {
    id,
    type: 'file.shared',
    at: nowIso(),
    user: viewer.user,
    causes: [],
    ...details,
    file,
  });
}

/** A grant on the file's path, which follows the file when it moves. */
export async function shareWith(
  services: Services,
  viewer: Viewer,
  { id, operation }: { id: string; operation: Operation },
  sharing: Sharing,
): Promise<Sharing> {
  const file = await managedFile(services, viewer, id);
  const grant = { ...placeOf(file), ...sharing };
  // Sharing with someone who manages the file would otherwise take that from them.
  const manages = viewer.config.find(grants, grantKey(grant))?.access === 'admin';
  if (!manages || sharing.access === null) await putGrant(services, viewer, grant);
  if (sharing.access) await announce(services, viewer, file, derivedId(operation.id, 'shared'), sharing);
  return sharing;
}

export async function listAccess(
  services: Services,
  viewer: Viewer,
  id: string,
  page: PageRequest,
): Promise<Page<Grant>> {
  const file = await managedFile(services, viewer, id);
  return viewer.config.page(
    grants,
    page,
    ({ share, path }) => share === file.share && isWithin(file.path, path),
  );
}

export async function createLink(
  services: Services,
  viewer: Viewer,
  id: string,
  request: LinkRequest,
): Promise<Link & { url: string; token: string }> {
  const file = await managedFile(services, viewer, id);
  const expiresAt = Date.parse(request.expiresAt);
  if (expiresAt <= Date.now() || expiresAt > Date.now() + MAX_DAYS * DAY) {
    throw invalidField('expiresAt', 'out_of_range', 'A link ends in the future, and within a year.');
  }
  const token = randomBytes(24).toString('base64url');
  const described = {
    ...{ id: linkIdOf(token), file: id, createdBy: viewer.user, createdAt: nowIso() },
    expiresAt: new Date(expiresAt).toISOString(),
    page: request.page,
  };
  const password = request.password === undefined ? undefined : await hashPassword(request.password);
  const link = { ...described, hasPassword: password !== undefined };
  // Listed first, so that no link works which its owner could not see and revoke.
  const { version } = file;
  await services.state.put(linksOf(id).key(link.id), { ...link, version }, { expiresAt });
  await services.state.put(linkKey(link.id), { ...described, version, password }, { expiresAt });
  await announce(services, viewer, file, link.id, { link: link.id, expiresAt: link.expiresAt });
  return { ...link, token, url: `${services.environment.url}/v1/public/${token}` };
}

export async function listLinks(
  services: Services,
  viewer: Viewer,
  id: string,
  { limit, cursor }: PageRequest,
): Promise<Page<Link>> {
  const file = await managedFile(services, viewer, id);
  const stored = await services.state.query(linksOf(id), { after: decodeCursor(cursor, TextCursor) });
  const alive = stored.map(({ value }) => value).filter((link) => !hasEnded(link, file));
  return toPage(
    alive.map(({ version: _version, ...link }) => link),
    limit,
    (link) => link.id,
  );
}

export async function revokeLink(services: Services, viewer: Viewer, id: string): Promise<void> {
  const link = (await services.state.get(linkKey(id)))?.value;
  const file = link && (await services.files.get(link.file));
  if (!link || !file) throw notFound('such link');
  if (!viewer.is(link.createdBy, link.createdAt)) viewer.require('admin', file, () => notFound('such link'));
  await services.state.delete(linkKey(id));
  await services.state.delete(linksOf(link.file).key(id));
}
