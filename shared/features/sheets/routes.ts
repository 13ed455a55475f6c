import { ImportFromFile, sheets } from '../../contract/sheets.ts';
import { parseJsonBody } from '../../core/http/json-body.ts';
import { type RouteContext, route } from '../../core/http/route.ts';
import { answerWithJob } from '../../core/jobs/answer.ts';
import { invalidField } from '../../util/errors.ts';
import { DEFAULT_SHARE, requireShare } from '../objects/shares.ts';
import { exportPlan } from './export.ts';
import { EXPORT_JOB, IMPORT_JOB } from './job-names.ts';
import { keepUpload, type SheetSource, sourceInShare } from './source.ts';

function sourceOf({
  services,
  viewer,
  operation,
  raw,
}: RouteContext<typeof sheets.import>): Promise<SheetSource> {
  if (!/^\s*\{\s*["}]/.test(raw.bytes.subarray(0, 100).toString()))
    return keepUpload(services, operation.id, raw.bytes);
  const { data } = ImportFromFile.safeParse(parseJsonBody(raw.bytes));
  if (!data)
    throw invalidField('body', 'invalid_value', 'Send the CSV or XLSX itself, or { "fileId": "…" }.');
  return sourceInShare(services, viewer, data.fileId);
}

export const sheetRoutes = [
  route(sheets.export, (context) => {
    const input = { ...context.body, at: Date.now() };
    exportPlan(context.viewer, input);
    return answerWithJob(context, EXPORT_JOB, input);
  }),
  route(sheets.import, async (context) => {
    const { services, viewer, query } = context;
    const share = requireShare(services, viewer.config, query.share ?? DEFAULT_SHARE).key;
    return answerWithJob(context, IMPORT_JOB, { ...query, share, source: await sourceOf(context) });
  }),
];
