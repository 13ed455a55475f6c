import { type File, files } from '../../contract/files.ts';
import type { Job } from '../../contract/jobs.ts';
import { readHistory } from '../../core/files/history.ts';
import { presentFile } from '../../core/files/present.ts';
import { listFolder, lookUpFile, readFile } from '../../core/files/read.ts';
import { writeFile } from '../../core/files/write.ts';
import { RawResponse } from '../../core/http/responses.ts';
import { type RouteContext, route } from '../../core/http/route.ts';
import { answerWithJob } from '../../core/jobs/routes.ts';
import { placeOf } from '../../model/files/paths.ts';
import { type Author, authorOf, type FileState } from '../../model/files/record.ts';
import { copyFile, deleteFile, moveFile, type Target, TransferUnderWay } from '../transfers/actions.ts';
import type { FolderAction } from '../transfers/folders/begin.ts';
import { answerWithFolderJob } from '../transfers/routes.ts';
import {
  abortMultipart,
  beginMultipart,
  completeMultipart,
  signParts,
} from '../uploads/multipart-uploads.ts';
import { signUpload } from '../uploads/uploads.ts';
import { withoutDismissed } from './dismiss.ts';
import { signDownload, signPreview } from './downloads.ts';

type ActionContext = Omit<RouteContext<typeof files.delete>, 'body'>;

function accepted(job: Job): RawResponse {
  return new RawResponse(202, { 'content-type': 'application/json' }, JSON.stringify(job));
}

/** Answers the file, or a job where the work outlasts a request: for a folder, and for a very large file. */
async function answerAction(
  context: ActionContext,
  kind: FolderAction['kind'],
  target: Target | undefined,
  act: (author: Author) => Promise<FileState>,
): Promise<File | RawResponse> {
  const { services, viewer, params, operation } = context;
  const record = await services.files.get(params.id);
  if (record?.kind === 'folder') {
    const from = placeOf(await readFile(services, viewer, params.id));
    const to = target && { share: target.share ?? from.share, path: target.path };
    return accepted(await answerWithFolderJob(context, { kind, from, to, overwrite: target?.overwrite }));
  }
  try {
    return await presentFile(services, viewer, await act(authorOf(viewer.caller, operation)));
  } catch (error) {
    if (!(error instanceof TransferUnderWay)) throw error;
    return accepted(await answerWithJob({ ...context, wait: 0 }, 'transfer', { transfer: error.transfer }));
  }
}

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
  route(files.preview, ({ services, viewer, params }) => signPreview(services, viewer, params.id)),
  route(files.upload, ({ services, viewer, body }) => signUpload(services, viewer, body)),
  route(files.beginMultipart, ({ services, viewer, body }) => beginMultipart(services, viewer, body)),
  route(files.signParts, async ({ services, viewer, params, body }) => ({
    items: await signParts(services, viewer, params.id, body.numbers),
  })),
  route(files.completeMultipart, async ({ services, viewer, params }) =>
    presentFile(services, viewer, await completeMultipart(services, viewer, params.id)),
  ),
  route(files.abortMultipart, ({ services, viewer, params }) => abortMultipart(services, viewer, params.id)),
  route(files.move, (context) =>
    answerAction(context, 'move', context.body, (author) =>
      moveFile(context.services, author, context.params.id, context.body, { ifMatch: context.ifMatch }),
    ),
  ),
  route(files.copy, (context) =>
    answerAction(context, 'copy', context.body, (author) =>
      copyFile(context.services, author, context.params.id, context.body, { ifMatch: context.ifMatch }),
    ),
  ),
  route(files.delete, (context) =>
    answerAction(context, 'delete', undefined, (author) =>
      deleteFile(context.services, author, context.params.id, { ifMatch: context.ifMatch }),
    ),
  ),
  route(files.dismissFlags, async ({ services, viewer, params: { id }, operation }) => {
    const { file } = await writeFile(services, {
      id,
      author: authorOf(viewer.caller, operation),
      plan: (current) => ({ silent: true, facts: { flags: withoutDismissed(viewer, current) } }),
    });
    return presentFile(services, viewer, file);
  }),
];
