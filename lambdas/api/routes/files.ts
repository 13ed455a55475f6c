import { files } from '../../../shared/contract/files.ts';
import { signDownload } from '../../../shared/files/downloads.ts';
import { readHistory } from '../../../shared/files/history.ts';
import { presentFile } from '../../../shared/files/present.ts';
import { listFolder, lookUpFile, readFile } from '../../../shared/files/read.ts';
import { authorOf } from '../../../shared/files/record.ts';
import { signUpload } from '../../../shared/files/uploads.ts';
import { writeFile } from '../../../shared/files/write.ts';
import { route } from '../http/route.ts';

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
  route(files.download, ({ services, viewer, params }) => signDownload(services, viewer, params.id)),
  route(files.upload, ({ services, viewer, body }) => signUpload(services, viewer, body)),
];
