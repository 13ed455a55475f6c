import type { LinkContent } from '../../contract/links.ts';
import { parentOf } from '../../model/files/paths.ts';
import { STYLE } from './style.ts';

/**
 * These pages are on the console's origin and show names that anyone may have chosen, so nothing may run in them.
 * They load pictures and media only from where these signed URLs point.
 */
export function pageHeaders(urls: string[] = []): Record<string, string> {
  const origins = [...new Set(urls.map((url) => new URL(url).origin))].join(' ');
  const loads = origins && `; img-src ${origins}; media-src ${origins}`;
  return {
    'content-type': 'text/html; charset=utf-8',
    'content-security-policy': `default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; frame-ancestors 'none'${loads}`,
    'referrer-policy': 'no-referrer',
    'x-robots-tag': 'noindex',
  };
}

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

export function page(title: string, body: string, tools = ''): string {
  return `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>${escapeHtml(title)}</title><style>${STYLE}</style><main><header><h1>${escapeHtml(title)}</h1>${tools}</header>${body}</main></html>`;
}

export function messagePage(message: string): string {
  return page('Not available', `<p>${escapeHtml(message)}</p>`);
}

export function passwordPage(token: string, message: string): string {
  return page(
    'Shared with you',
    `<p role="alert">${escapeHtml(message)}</p><form method="post" action="${encodeURIComponent(token)}">
<label>Password <input type="password" name="password" required autofocus></label> <button>Open</button></form>`,
  );
}

export function sizeInWords(bytes: number): string {
  const units = ['bytes', 'kB', 'MB', 'GB', 'TB'];
  const power = Math.min(units.length - 1, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${Number((bytes / 1000 ** power).toFixed(1))} ${units[power]}`;
}

/** Another page of the same link, ready to stand in an attribute. */
export function addressWithin(query: Record<string, string>, pass: string | undefined): string {
  return escapeHtml(`?${new URLSearchParams({ ...query, ...(pass && { pass }) })}`);
}

export function folderPage(
  { name, path, items = [], nextCursor }: LinkContent,
  pass: string | undefined,
): string {
  const anchor = (text: string, query: Record<string, string>): string =>
    `<a href="${addressWithin(query, pass)}">${escapeHtml(text)}</a>`;
  const rows = items.map((item) =>
    item.kind === 'folder'
      ? `<li>${anchor(`${item.name}/`, { path: item.path })}</li>`
      : `<li>${anchor(item.name, { path: item.path })}<span>${sizeInWords(item.size)}</span></li>`,
  );
  const up = path === '' ? '' : `<p>${anchor('Up', { path: parentOf(path) })}</p>`;
  const more = nextCursor ? `<p>${anchor('More', { path, cursor: nextCursor })}</p>` : '';
  const list = rows.length > 0 ? `<ul>${rows.join('')}</ul>` : '<p>This folder is empty.</p>';
  return page(name || 'Shared with you', `${up}${list}${more}`);
}
