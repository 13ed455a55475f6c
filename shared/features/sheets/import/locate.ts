import { MAX_KEY_BYTES } from '../../../contract/common.ts';
import type { Services } from '../../../core/services.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import { guardedText } from '../../../model/cells/cell-text.ts';
import type { Place } from '../../../model/files/paths.ts';
import { Problem } from '../../../util/errors.ts';
import { quote } from '../../../util/text.ts';
import { lookUpFile } from '../../ingest/look-up.ts';
import { occupantOf } from '../../ingest/records/pointers.ts';
import { sharesOf } from '../../objects/shares.ts';
import type { SheetRow } from '../grid.ts';
import type { Header, Locator } from './header.ts';

/** How a row names its file, as it was written. */
export type Address = Record<Locator, string>;

export function isFileId(text: string): boolean {
  return /^[0-9a-f]{24}$/.test(text);
}

export function addressOf({ locators }: Header, { cells }: SheetRow, defaultShare: string): Address {
  const text = (locator: Locator): string => String(cells[locators[locator] ?? -1] ?? '');
  const path = text('path');
  // Beside a path, an "id" that is not one of ours is some numbering of the sheet's own.
  const id = path.trim() === '' || isFileId(text('id').trim()) ? text('id').trim() : '';
  return { id, share: text('share').trim() || defaultShare, path };
}

function tidied(path: string): string {
  return (guardedText(path) ?? path.trim()).replaceAll('\\', '/').replace(/^(\.?\/)+/, '');
}

/** Keys are byte-exact, so the spelling that was written is tried before any other. */
function spellingsOf(path: string): string[] {
  const tidy = tidied(path);
  const spellings = new Set([
    guardedText(path) ?? path,
    path,
    tidy,
    tidy.normalize('NFC'),
    tidy.normalize('NFD'),
  ]);
  return [...spellings].filter((spelling) => spelling !== '' && Buffer.byteLength(spelling) <= MAX_KEY_BYTES);
}

async function idAt(
  services: Services,
  viewer: Viewer,
  share: string,
  path: string,
): Promise<string | undefined> {
  const places: Place[] = spellingsOf(path)
    .map((spelling) => ({ share, path: spelling }))
    .filter((place) => viewer.has('read', place));
  for (const place of places) {
    const { record } = await occupantOf(services, place);
    if (record) return record.id;
  }
  // The object may be so new that its event is still on the way.
  const tidy = places.find((place) => place.path === tidied(path));
  try {
    return tidy && (await lookUpFile(services, viewer, tidy)).id;
  } catch (error) {
    if (error instanceof Problem) return undefined;
    throw error;
  }
}

/** The id of the file that a row names. One that the viewer may not read is not there. */
export async function locate(
  services: Services,
  viewer: Viewer,
  { id, share, path }: Address,
): Promise<string> {
  if (id !== '' && /^[\w-]{1,64}$/.test(id)) return id;
  if (id !== '') throw new Problem(404, 'not_found', 'There is no such file.');
  if (path.trim() === '') throw new Problem(422, 'required', 'The row names no file.');
  const keys = sharesOf(services, viewer.config).map(({ key }) => key);
  const key = keys.includes(share)
    ? share
    : keys.find((known) => known.toLowerCase() === share.toLowerCase());
  const found = key && (await idAt(services, viewer, key, path));
  if (found) return found;
  throw new Problem(404, 'not_found', `There is no file ${quote(path)} in the share ${quote(share)}.`);
}
