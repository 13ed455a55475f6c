import { buffer } from 'node:stream/consumers';
import type { LinkContent } from '../../contract/links.ts';
import type { Thumbnail, ThumbnailSize } from '../../contract/thumbnails.ts';
import type { Services } from '../../core/services.ts';
import { extensionOf, nameOf, parentOf } from '../../model/files/paths.ts';
import type { FileRecord } from '../../model/files/record.ts';
import { poll } from '../../util/concurrency.ts';
import { SECOND } from '../../util/time.ts';
import { previewOf, shownTypeOf } from '../files/downloads.ts';
import { openObject } from '../objects/objects.ts';
import { thumbnailsOf } from '../thumbnails/request.ts';
import { childrenIn, findInLink, type OpenLink } from './open.ts';
import { addressWithin, escapeHtml, page, sizeInWords } from './pages.ts';

const TILES = 48;
const TEXT_BYTES = 20_000;

/** No script can fill a picture in later, so the page waits a moment for those that are being drawn. */
const WAIT_MS = 6 * SECOND;

/** Markup, and the signed URLs that it loads. */
export interface Shown {
  html: string;
  urls: string[];
}

async function picturesOf(
  services: Services,
  files: FileRecord[],
  size: ThumbnailSize,
): Promise<Map<string, Thumbnail>> {
  const config = await services.config.current();
  const look = (): Promise<Map<string, Thumbnail>> => thumbnailsOf(services, config, files, size);
  return poll(await look(), look, {
    isDone: (seen) => seen.values().every(({ status }) => status !== 'pending'),
    deadline: Date.now() + WAIT_MS,
  });
}

function badge({ kind, path }: FileRecord): string {
  const label = kind === 'folder' ? 'Folder' : (extensionOf(path)?.slice(0, 5).toUpperCase() ?? 'File');
  return `<span class="badge" aria-hidden="true">${escapeHtml(label)}</span>`;
}

async function beginningOf(services: Services, file: FileRecord): Promise<string> {
  const { body } = await openObject(services, file, { range: { start: 0, end: TEXT_BYTES - 1 } });
  const bytes = await buffer(body);
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)];
  // As a stream, since the last character may be cut in two.
  const text = new TextDecoder(encoding).decode(bytes, { stream: true });
  return file.size > TEXT_BYTES ? `${text}\n…` : text;
}

async function stageOf(services: Services, { link }: OpenLink, file: FileRecord): Promise<Shown> {
  const name = escapeHtml(nameOf(file.path));
  const picture = (await picturesOf(services, [file], 'large')).get(file.id)?.url;
  if (picture)
    return { html: `<img src="${escapeHtml(picture)}" alt="Preview of ${name}">`, urls: [picture] };

  const [medium] = shownTypeOf(file)?.split('/') ?? [];
  if (file.size === 0 || !medium || !['video', 'audio', 'text'].includes(medium))
    return { html: badge(file), urls: [] };
  const { url } = await previewOf(services, file, { user: null, link: link.id });
  if (medium === 'text')
    return { html: `<pre>${escapeHtml(await beginningOf(services, file))}</pre>`, urls: [] };
  const player = `<${medium} controls preload="metadata" aria-label="${name}" src="${escapeHtml(url)}"></${medium}>`;
  return { html: player, urls: [url] };
}

async function tilesOf(services: Services, open: OpenLink, files: FileRecord[]): Promise<Shown> {
  if (files.length === 0) return { html: '<p>This folder is empty.</p>', urls: [] };
  const pictures = await picturesOf(services, files, 'small');
  const tiles = files.map((file) => {
    const url = pictures.get(file.id)?.url;
    const face = url ? `<img src="${escapeHtml(url)}" alt="" loading="lazy">` : badge(file);
    const address = addressWithin({ path: file.path.slice(open.file.path.length) }, open.pass);
    return `<li><a href="${address}"><span class="face">${face}</span>${escapeHtml(nameOf(file.path))}</a></li>`;
  });
  const urls = [...pictures.values()].flatMap(({ url }) => url ?? []);
  return { html: `<ul class="tiles">${tiles.join('')}</ul>`, urls };
}

/** A file with its preview and a button that downloads it, or a folder as tiles. Like any link, it shows no values. */
export async function previewPage(
  services: Services,
  open: OpenLink,
  { path, cursor }: Pick<LinkContent, 'path'> & { cursor?: string },
): Promise<Shown> {
  const file = await findInLink(services, open.file, path);
  const anchor = (text: string, query: Record<string, string>, look = ''): string =>
    `<a class="button ${look}" href="${addressWithin(query, open.pass)}">${text}</a>`;
  const up = path === '' ? '' : anchor('Up', { path: parentOf(path) });
  const title = nameOf(file.path) || 'Shared with you';

  if (file.kind === 'file') {
    const { html, urls } = await stageOf(services, open, file);
    const download = anchor('Download', { path, download: 'true' }, 'main');
    const tools = `<span class="dim">${sizeInWords(file.size)}</span>${up}${download}`;
    return { html: page(title, `<div class="stage">${html}</div>`, tools), urls };
  }
  const { items, nextCursor } = await childrenIn(services, file, cursor, TILES);
  const { html, urls } = await tilesOf(services, open, items);
  const more = nextCursor ? `<p>${anchor('More', { path, cursor: nextCursor })}</p>` : '';
  return { html: page(title, `${html}${more}`, up), urls };
}
