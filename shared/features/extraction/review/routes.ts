import { review } from '../../../contract/review.ts';
import { presentFile } from '../../../core/files/present.ts';
import { readFile } from '../../../core/files/read.ts';
import { route } from '../../../core/http/route.ts';
import { keptPages } from '../pages/kept-pages.ts';
import { askExtract } from '../requests.ts';
import { confirm, undoConfirmation } from './confirm.ts';
import { listReviews, reviewOf } from './queue.ts';

// The rules of reading are loaded on first use, so that other routes do not wait for them.
const learning = (): Promise<typeof import('../learning/manage.ts')> => import('../learning/manage.ts');

export const reviewRoutes = [
  route(review.list, ({ services, viewer, query }) => listReviews(services, viewer, query)),
  route(review.get, async ({ services, viewer, params }) =>
    reviewOf(services, viewer, await readFile(services, viewer, params.id)),
  ),
  route(review.pages, async ({ services, viewer, params }) => {
    const file = await readFile(services, viewer, params.id);
    let kept = await keptPages(services, file);
    if (!kept) {
      await askExtract(services, 'pages', { file: file.id });
      kept = await keptPages(services, file);
    }
    return kept ? (await import('../pages/present.ts')).presentPages(kept) : { pages: [] };
  }),
  route(review.confirm, async ({ services, viewer, params: { id }, body, operation, ifMatch }) =>
    presentFile(services, viewer, await confirm(services, viewer, { ...body, id, operation, ifMatch })),
  ),
  route(review.undo, async ({ services, viewer, params: { id }, operation }) => {
    viewer.requireAt('write', await readFile(services, viewer, id));
    return presentFile(services, viewer, await undoConfirmation(services, viewer, id, operation));
  }),
  route(review.listLearned, async ({ services, query }) => (await learning()).listLearned(services, query)),
  route(review.forget, async ({ services, params }) => (await learning()).forgetLayout(services, params.id)),
];
