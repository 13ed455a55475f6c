import { Anchor } from '@mantine/core';
import { IconProgress } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { api } from '../api/client.ts';
import { usePages } from '../api/queries.ts';
import { DataTable } from '../ui/data-table.tsx';
import { count, formatInstant } from '../ui/format.ts';
import { Page } from '../ui/page.tsx';
import { Empty, Loaded, More } from '../ui/states.tsx';
import { Person } from '../values/value-view.tsx';
import { showJob } from './job-dialogs.tsx';
import { isUnderWay, JobProgress, JobStatus, jobName } from './job-view.tsx';

const empty = (
  <Empty icon={<IconProgress />} title="No jobs yet">
    Imports, exports, bulk edits and crawls appear here, and go on when you leave.
  </Empty>
);

export default function JobsScreen(): ReactNode {
  const jobs = usePages(
    ['jobs'],
    (query) => api.jobs.list({ query }),
    (items) => (items.some(isUnderWay) ? 1000 : 10_000),
  );
  return (
    <Page title="Jobs" about="Long work, newest first.">
      <Loaded query={jobs} empty={empty}>
        {(rows) => (
          <DataTable
            label="Jobs"
            rows={rows}
            columns={{
              Job: (job) => (
                <Anchor component="button" onClick={() => showJob(jobName(job), job)}>
                  {jobName(job)}
                </Anchor>
              ),
              Status: (job) => <JobStatus job={job} />,
              Progress: (job) => <JobProgress job={job} />,
              Errors: ({ errors }) => errors.length > 0 && count(errors.length, 'error'),
              Started: ({ createdAt }) => formatInstant(createdAt),
              By: ({ owner }) => (owner ? <Person subject={owner} /> : 'Fieldstone'),
            }}
          />
        )}
      </Loaded>
      <More query={jobs} />
    </Page>
  );
}
