import { values } from '../../contract/categories.ts';
import { files } from '../../contract/files.ts';
import { folders } from '../../contract/folders.ts';
import { readHistory } from '../../core/files/history.ts';
import { presentFile } from '../../core/files/present.ts';
import { readFile } from '../../core/files/read.ts';
import { writeFile } from '../../core/files/write.ts';
import { route } from '../../core/http/route.ts';
import { authorOf } from '../../model/files/record.ts';
import { lookUpFile } from '../ingest/look-up.ts';
import { withoutDismissed } from './dismiss.ts';
import { signDownload, signPreview } from './downloads.ts';
import { listFolder } from './list.ts';
import { planTaking } from './take-values.ts';
import { readTree } from './tree.ts';

export const fileRoutes = [
  route(files.list, ({ services, viewer, query }) =>
    listFolder(services, viewer, { share: query.share, path: query.folder }, query),
  ),
  route(files.lookup, async ({ services, viewer, query }) =>
    presentFile(services, viewer, await lookUpFile(services, viewer, query)),
  ),
  route(files.get, async ({ services, viewer, params }) =>
    presentFile(services, viewer, await readFile(services, viewer, params.id)),
  ),
  route(files.updateFields, async ({ services, viewer, params: { id }, body, ifMatch, operation }) => {
    const author = authorOf(viewer.caller, operation);
    const { file } = await writeFile(services, {
      id,
      author,
      ifMatch,
      plan: () => ({ changes: body, complete: true }),
    });
    return presentFile(services, viewer, file);
  }),
  route(files.updateAttributes, async ({ services, viewer, params: { id }, body, ifMatch, operation }) => {
    const author = authorOf(viewer.caller, operation);
    const { file } = await writeFile(services, { id, author, ifMatch, plan: () => ({ attributes: body }) });
    return presentFile(services, viewer, file);
  }),
  route(files.history, ({ services, viewer, params, query }) =>
    readHistory(services, viewer, params.id, query),
  ),
  route(files.download, ({ services, viewer, params, query }) =>
    signDownload(services, viewer, params.id, query.versionId),
  ),
  route(files.preview, ({ services, viewer, params, query }) =>
    signPreview(services, viewer, params.id, query.versionId),
  ),
  route(files.dismissFlags, async ({ services, viewer, params: { id }, operation }) => {
    const { file } = await writeFile(services, {
      id,
      author: authorOf(viewer.caller, operation),
      plan: (current) => ({ silent: true, facts: { flags: withoutDismissed(viewer, current) } }),
    });
    return presentFile(services, viewer, file);
  }),
  route(values.take, async ({ services, viewer, params: { id }, body, ifMatch, operation }) => {
    const { file } = await writeFile(services, {
      id,
      author: authorOf(viewer.caller, operation),
      ifMatch,
      plan: (current, now) => planTaking(services, now, current, body.from),
    });
    return presentFile(services, viewer, file);
  }),
  route(folders.tree, ({ services, viewer, query }) => readTree(services, viewer, query)),
];
