import { folders } from '../../contract/folders.ts';
import type { Job } from '../../contract/jobs.ts';
import { presentFile } from '../../core/files/present.ts';
import { type RouteContext, route } from '../../core/http/route.ts';
import { answerWithJob } from '../../core/jobs/routes.ts';
import { awaitJob, jobKey } from '../../core/jobs/store.ts';
import { placeOf } from '../../model/files/paths.ts';
import { authorOf } from '../../model/files/record.ts';
import { readTree } from '../files/tree.ts';
import { makeFolder } from './actions.ts';
import { checkFolderAction, type FolderAction } from './folders/begin.ts';

type JobContext = Pick<RouteContext<typeof folders.delete>, 'services' | 'viewer' | 'operation' | 'wait'>;

export async function answerWithFolderJob(context: JobContext, action: FolderAction): Promise<Job> {
  const { services, viewer, operation, wait } = context;
  // When a request is resent, its folder may have moved already.
  const earlier = operation.durable ? await services.state.get(jobKey(operation.id)) : undefined;
  if (earlier) return awaitJob(services, earlier.value, wait);
  const input = await checkFolderAction(services, viewer, authorOf(viewer.caller, operation), action);
  return answerWithJob(context, `${action.kind}Folder`, input);
}

function transferRoute(kind: 'move' | 'copy'): ReturnType<typeof route> {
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

export const folderRoutes = [
  route(folders.tree, ({ services, viewer, query }) => readTree(services, viewer, query)),
  route(folders.create, async ({ services, viewer, body, operation }) =>
    presentFile(services, viewer, await makeFolder(services, authorOf(viewer.caller, operation), body)),
  ),
  transferRoute('move'),
  transferRoute('copy'),
  route(folders.delete, (context) =>
    answerWithFolderJob(context, { kind: 'delete', from: placeOf(context.body) }),
  ),
];
