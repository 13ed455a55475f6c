import type { LinkContent } from '../../contract/links.ts';
import { parentOf } from '../../model/files/paths.ts';

const STYLE = `:root{color-scheme:light dark}body{font:16px/1.5 system-ui,sans-serif;max-width:40rem;margin:4rem auto;padding:0 1rem}
ul{list-style:none;padding:0}li{display:flex;justify-content:space-between;gap:1rem;padding:.5rem 0;border-top:1px solid #8884}
a,h1{overflow-wrap:anywhere}input,button{font:inherit;padding:.4rem .8rem}`;

/** These pages are on the console's origin and show names that anyone may have chosen, so nothing may run in them. */
export const PAGE_HEADERS = {
  'content-type': 'text/html; charset=utf-8',
  'content-security-policy':
    "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; frame-ancestors 'none'",
  'referrer-policy': 'no-referrer',
  'x-robots-tag': 'noindex',
};

function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

function page(title: string, body: string): string {
  return `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>${escapeHtml(title)}</title><style>${STYLE}</style><main><h1>${escapeHtml(title)}</h1>${body}</main></html>`;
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

function sizeInWords(bytes: number): string {
  const units = ['bytes', 'kB', 'MB', 'GB', 'TB'];
  const power = Math.min(units.length - 1, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  return `${Number((bytes / 1000 ** power).toFixed(1))} ${units[power]}`;
}

export function folderPage(
  { name, path, items = [], nextCursor }: LinkContent,
  pass: string | undefined,
): string {
  const anchor = (text: string, query: Record<string, string>): string =>
    `<a href="?${escapeHtml(String(new URLSearchParams({ ...query, ...(pass && { pass }) })))}">${escapeHtml(text)}</a>`;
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
