import type { File } from '../../contract/files.ts';
import { files } from '../../contract/files.ts';
import { folders } from '../../contract/folders.ts';
import type { Job } from '../../contract/jobs.ts';
import { presentFile } from '../../core/files/present.ts';
import { readFile } from '../../core/files/read.ts';
import { RawResponse } from '../../core/http/raw-response.ts';
import { type RouteContext, route } from '../../core/http/route.ts';
import type { JobRequest } from '../../core/jobs/answer.ts';
import { answerWithJob } from '../../core/jobs/answer.ts';
import { awaitJob, jobKey } from '../../core/jobs/store.ts';
import { placeOf } from '../../model/files/paths.ts';
import type { Author, FileState } from '../../model/files/record.ts';
import { authorOf } from '../../model/files/record.ts';
import { Problem } from '../../util/errors.ts';
import type { Target } from './actions.ts';
import { copyFile, deleteFile, moveFile, NOT_A_FILE, TransferUnderWay } from './actions.ts';
import { checkFolderAction, type FolderAction } from './folders/begin.ts';
import { makeFolder } from './folders/make-folder.ts';
import { FOLDER_JOBS, TRANSFER_JOB } from './job-names.ts';

async function answerWithFolderJob(context: JobRequest, action: FolderAction): Promise<Job> {
  const { services, viewer, operation, wait } = context;
  // When a request is resent, its folder may have moved already.
  const earlier = operation.durable ? await services.state.get(jobKey(operation.id)) : undefined;
  if (earlier) return awaitJob(services, earlier.value, wait);
  const input = await checkFolderAction(services, viewer, authorOf(viewer.caller, operation), action);
  return answerWithJob(context, FOLDER_JOBS[action.kind], input);
}

function folderRoute(kind: 'move' | 'copy'): ReturnType<typeof route> {
  return route(folders[kind], (context) => {
    const { to, overwrite, ...from } = context.body;
    return answerWithFolderJob(context, {
      kind,
      from,
      to: { share: to.share ?? from.share, path: to.path },
      overwrite,
    });
  });
}

type ActionContext = Omit<RouteContext<typeof files.delete>, 'body'>;

export function accepted(job: Job): RawResponse {
  return new RawResponse(202, { 'content-type': 'application/json' }, JSON.stringify(job));
}

/** Answers the file, or a job where the work outlasts a request: for a folder, and for a very large file. */
async function answerAction(
  context: ActionContext,
  kind: FolderAction['kind'],
  target: Target | undefined,
  act: (author: Author) => Promise<FileState>,
): Promise<File | RawResponse> {
  const { services, viewer, params } = context;
  try {
    return await answerTransfer(context, act);
  } catch (error) {
    if (!(error instanceof Problem && error.code === NOT_A_FILE)) throw error;
    const from = placeOf(await readFile(services, viewer, params.id));
    const to = target && { share: target.share ?? from.share, path: target.path };
    return accepted(await answerWithFolderJob(context, { kind, from, to, overwrite: target?.overwrite }));
  }
}

/** Answers the resulting file, or a job if its copy takes longer than a request. */
export async function answerTransfer(
  context: JobRequest,
  act: (author: Author) => Promise<FileState>,
): Promise<File | RawResponse> {
  const { services, viewer, operation } = context;
  try {
    return await presentFile(services, viewer, await act(authorOf(viewer.caller, operation)));
  } catch (error) {
    if (!(error instanceof TransferUnderWay)) throw error;
    return accepted(await answerWithJob({ ...context, wait: 0 }, TRANSFER_JOB, { transfer: error.transfer }));
  }
}

export const transferRoutes = [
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
  route(folders.create, async ({ services, viewer, body, operation }) =>
    presentFile(services, viewer, await makeFolder(services, authorOf(viewer.caller, operation), body)),
  ),
  folderRoute('move'),
  folderRoute('copy'),
  route(folders.delete, (context) =>
    answerWithFolderJob(context, { kind: 'delete', from: placeOf(context.body) }),
  ),
];
