import { type DownloadContents, type JobContext, MAX_JUDGED_FILES } from '../../core/jobs/job.ts';
import { ask } from '../search/query.ts';
import { type ExportInput, exportPlan } from './export.ts';

/** The files and fields that an export shows, by which its download is judged again each time that it is asked for. */
export async function exportContents({
  services,
  viewer,
  input,
}: JobContext<ExportInput, unknown>): Promise<DownloadContents> {
  const { where, fresh, columns } = exportPlan(viewer, input);
  const { ids } = await ask(services, 'ids', { where, fresh, limit: MAX_JUDGED_FILES + 1 });
  const fields = columns.flatMap(({ column }) => (column.source === 'field' ? [column.key] : []));
  return { files: ids, fields };
}
