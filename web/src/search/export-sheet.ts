import type { ExportRequest } from '../../../shared/contract/sheets.ts';
import { api } from '../api/client.ts';
import { refresh } from '../api/queries.ts';
import { freshIds } from '../browse/queries.ts';
import { showJob } from '../jobs/job-dialogs.tsx';
import { saveFrom } from '../ui/download.ts';

const WAIT_SECONDS = 10;

/** Saves the export at once, or shows its job if that takes long or has something to say. */
export async function exportSheet(request: ExportRequest): Promise<void> {
  const job = await api.sheets.export({ body: { ...request, fresh: freshIds() }, wait: WAIT_SECONDS });
  void refresh('jobs');
  const { url, warnings } = job.result ?? {};
  const hasWarnings = Array.isArray(warnings) && warnings.length > 0;
  if (typeof url === 'string' && !hasWarnings) saveFrom(url);
  else showJob('Export', job);
}
