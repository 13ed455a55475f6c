import { archives } from '../../contract/archives.ts';
import { route } from '../../core/http/route.ts';
import { answerWithJob } from '../../core/jobs/answer.ts';
import { invalidField } from '../../util/errors.ts';
import { selectionOf } from '../search/search.ts';
import { ARCHIVE_JOB } from './job-names.ts';

export const archiveRoutes = [
  route(archives.create, (context) => {
    const { ids, filter, text, share, folder } = context.body;
    const isSearch = [filter, text, share, folder].some((part) => part !== undefined);
    if (isSearch === (ids !== undefined)) {
      throw invalidField(
        'ids',
        'invalid_value',
        'Give either ids or a search: a filter, text, share or folder.',
      );
    }
    // A search that cannot work is refused now, and not by a failed job.
    selectionOf(context.viewer, context.body);
    return answerWithJob(context, ARCHIVE_JOB, { ...context.body, at: Date.now() });
  }),
];
