import { categories, values } from '../../contract/categories.ts';
import { readFile } from '../../core/files/read.ts';
import { RawResponse } from '../../core/http/raw-response.ts';
import { route } from '../../core/http/route.ts';
import { answerWithJob } from '../../core/jobs/answer.ts';
import { assignments } from '../../model/schema/catalog.ts';
import { assignCategory, categoryOfFolder } from './assign.ts';
import { listBacklinks } from './backlinks.ts';
import { fileSchemaOf } from './file-schema.ts';
import { ADOPT_ATTRIBUTES_JOB, CONVERT_JOB, PURGE_JOB } from './job-names.ts';
import { readSignatureImage } from './signatures.ts';
import { requireConvertible, requirePurgeable } from './value-jobs/checks.ts';

export const categoryRoutes = [
  route(categories.assign, async (context) => {
    const { category, ...folder } = context.body;
    await assignCategory(context.services, context.viewer, folder, category);
    return answerWithJob(context, ADOPT_ATTRIBUTES_JOB, folder);
  }),
  route(categories.ofFolder, ({ viewer, query }) => categoryOfFolder(viewer, query)),
  route(categories.listAssignments, ({ viewer, query }) =>
    viewer.config.page(assignments, query, (folder) => viewer.has('read', folder)),
  ),
  route(categories.fileSchema, async ({ services, viewer, params }) =>
    fileSchemaOf(viewer, await readFile(services, viewer, params.id)),
  ),

  route(values.backlinks, ({ services, viewer, params, query }) =>
    listBacklinks(services, viewer, params.id, query),
  ),
  route(values.signature, async ({ services, params }) => {
    const { type, bytes } = await readSignatureImage(services, params.image);
    return new RawResponse(200, { 'content-type': type, 'cache-control': 'private, max-age=86400' }, bytes);
  }),
  route(values.convert, (context) => {
    const conversion = { from: context.params.key, ...context.body };
    requireConvertible(context.viewer, conversion);
    return answerWithJob(context, CONVERT_JOB, conversion);
  }),
  route(values.purge, (context) => {
    requirePurgeable(context.viewer.config, context.params.key);
    return answerWithJob(context, PURGE_JOB, context.params);
  }),
];
