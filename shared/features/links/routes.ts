import { links } from '../../contract/links.ts';
import { RawResponse } from '../../core/http/raw-response.ts';
import { type RawRequest, route } from '../../core/http/route.ts';
import type { Services } from '../../core/services.ts';
import { Problem } from '../../util/errors.ts';
import { createLink, listAccess, listLinks, revokeLink, shareWith } from './links.ts';
import { readLink, unlockLink } from './open.ts';
import { folderPage, messagePage, pageHeaders, passwordPage } from './pages.ts';
import { previewPage } from './preview-page.ts';

/** A person follows these links, so a refusal is a page too. */
async function answerWithPage(
  services: Services,
  token: string,
  request: { path: string; cursor?: string; pass?: string; password?: string; download?: string },
  { headers }: RawRequest,
): Promise<RawResponse> {
  try {
    const open = await unlockLink(services, token, request);
    // Tools such as curl and wget do not ask for HTML, and get the file itself.
    if (open.link.page && request.download === undefined && headers.accept?.includes('text/html')) {
      const { html, urls } = await previewPage(services, open, request);
      return new RawResponse(200, pageHeaders(urls), html);
    }
    const content = await readLink(services, open, request);
    if (content.url) return new RawResponse(303, { ...pageHeaders(), location: content.url });
    return new RawResponse(200, pageHeaders(), folderPage(content, open.pass));
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    const page = error.status === 401 ? passwordPage(token, error.message) : messagePage(error.message);
    return new RawResponse(error.status, pageHeaders(), page);
  }
}

export const linkRoutes = [
  route(links.share, ({ services, viewer, params: { id }, body, operation }) =>
    shareWith(services, viewer, { id, operation }, body),
  ),
  route(links.access, ({ services, viewer, params, query }) =>
    listAccess(services, viewer, params.id, query),
  ),
  route(links.create, ({ services, viewer, params, body }) => createLink(services, viewer, params.id, body)),
  route(links.list, ({ services, viewer, params, query }) => listLinks(services, viewer, params.id, query)),
  route(links.revoke, ({ services, viewer, params }) => revokeLink(services, viewer, params.id)),
  route(links.open, async ({ services, params, body }) =>
    readLink(services, await unlockLink(services, params.token, body), body),
  ),
  route(links.page, ({ services, params, query, raw }) => answerWithPage(services, params.token, query, raw)),
  route(links.unlock, ({ services, params, raw }) => {
    const password = new URLSearchParams(raw.bytes.toString()).get('password') ?? undefined;
    return answerWithPage(services, params.token, { path: '', password }, raw);
  }),
];
