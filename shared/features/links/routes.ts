import { links } from '../../contract/links.ts';
import { RawResponse } from '../../core/http/raw-response.ts';
import { route } from '../../core/http/route.ts';
import type { Services } from '../../core/services.ts';
import { Problem } from '../../util/errors.ts';
import { createLink, listLinks, revokeLink, shareWith } from './links.ts';
import { readLink, unlockLink } from './open.ts';
import { folderPage, messagePage, PAGE_HEADERS, passwordPage } from './pages.ts';

/** A person follows these links, so a refusal is a page too. */
async function answerWithPage(
  services: Services,
  token: string,
  request: { path: string; cursor?: string; pass?: string; password?: string },
): Promise<RawResponse> {
  try {
    const open = await unlockLink(services, token, request);
    const content = await readLink(services, open, request);
    if (content.url) return new RawResponse(303, { ...PAGE_HEADERS, location: content.url });
    return new RawResponse(200, PAGE_HEADERS, folderPage(content, open.pass));
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    const page = error.status === 401 ? passwordPage(token, error.message) : messagePage(error.message);
    return new RawResponse(error.status, PAGE_HEADERS, page);
  }
}

export const linkRoutes = [
  route(links.share, ({ services, viewer, params: { id }, body, operation }) =>
    shareWith(services, viewer, { id, operation }, body),
  ),
  route(links.create, ({ services, viewer, params, body }) => createLink(services, viewer, params.id, body)),
  route(links.list, ({ services, viewer, params, query }) => listLinks(services, viewer, params.id, query)),
  route(links.revoke, ({ services, viewer, params }) => revokeLink(services, viewer, params.id)),
  route(links.open, async ({ services, params, body }) =>
    readLink(services, await unlockLink(services, params.token, body), body),
  ),
  route(links.page, ({ services, params, query }) => answerWithPage(services, params.token, query)),
  route(links.unlock, ({ services, params, raw }) => {
    const password = new URLSearchParams(raw.bytes.toString()).get('password') ?? undefined;
    return answerWithPage(services, params.token, { path: '', password });
  }),
];
