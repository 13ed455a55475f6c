import { ImportFromFile, sheets } from '../../contract/sheets.ts';
import { parseJsonBody } from '../../core/http/json-body.ts';
import { route } from '../../core/http/route.ts';
import { answerWithJob } from '../../core/jobs/answer.ts';
import { invalidField } from '../../util/errors.ts';
import { DEFAULT_SHARE, requireShare } from '../objects/shares.ts';
import { exportPlan } from './export.ts';
import { keepUpload, readSource, requireSize, sourceInShare } from './import/source.ts';
import { EXPORT_JOB, IMPORT_JOB } from './job-names.ts';

/** The file that a body names, unless it is the sheet itself. */
function fileIdIn(bytes: Buffer): string | undefined {
  if (!/^\s*\{\s*["}]/.test(bytes.subarray(0, 100).toString())) return undefined;
  const { data } = ImportFromFile.safeParse(parseJsonBody(bytes));
  if (!data)
    throw invalidField('body', 'invalid_value', 'Send the CSV or workbook itself, or { "fileId": "…" }.');
  return data.fileId;
}

// The readers of sheets are large, so they load when the first sheet comes.
export const sheetRoutes = [
  route(sheets.export, (context) => {
    const input = { ...context.body, at: Date.now() };
    exportPlan(context.viewer, input);
    return answerWithJob(context, EXPORT_JOB, input);
  }),
  route(sheets.import, async (context) => {
    const { services, viewer, query, operation, raw } = context;
    (await import('./import/check.ts')).checkOptions(viewer, query);
    const needsShare = query.share !== undefined || query.matchBy === undefined;
    const share = needsShare
      ? requireShare(services, viewer.config, query.share ?? DEFAULT_SHARE).key
      : DEFAULT_SHARE;
    const fileId = fileIdIn(raw.bytes);
    const source = await (fileId
      ? sourceInShare(services, viewer, fileId)
      : keepUpload(services, operation.id, raw.bytes));
    return answerWithJob(context, IMPORT_JOB, { ...query, share, onlyShare: query.share, source });
  }),
  route(sheets.preview, async ({ services, viewer, query, raw }) => {
    (await import('./import/check.ts')).checkOptions(viewer, query);
    const fileId = fileIdIn(raw.bytes);
    if (!fileId) requireSize('body', raw.bytes.length);
    const bytes = fileId
      ? await readSource(services, viewer, await sourceInShare(services, viewer, fileId))
      : raw.bytes;
    return (await import('./import/preview.ts')).previewSheet(services, viewer, bytes, query);
  }),
];
