import { Button, Group, Progress, Stack, Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Warning } from '../../../shared/contract/common.ts';
import type { Job, JobError } from '../../../shared/contract/jobs.ts';
import { api } from '../api/client.ts';
import { refresh } from '../api/queries.ts';
import { DataTable } from '../ui/data-table.tsx';
import { formatNumber, words } from '../ui/format.ts';
import { Status, Tag } from '../ui/notice.tsx';
import { Warnings } from '../ui/warnings.tsx';
import { JobLosses } from './job-losses.tsx';
import { isDryRun, JobPreview } from './job-preview.tsx';

const JOB_NAMES: Record<string, string> = {
  bulk: 'Bulk edit',
  convert: 'Copy of values',
  snapshot: 'Search snapshot',
  archive: 'ZIP',
};

export function jobName({ type }: Job): string {
  return JOB_NAMES[type] ?? words(type);
}

export function isUnderWay({ status }: Job): boolean {
  return status === 'queued' || status === 'running';
}

/** Follows a job to its end, and then loads again what it may have changed. */
export function useJob(started: Job): { data: Job; error: unknown } {
  return useQuery({
    queryKey: ['job', started.id],
    initialData: started,
    staleTime: 0,
    refetchInterval: ({ state }) => (state.data && isUnderWay(state.data) ? 200 : false),
    async queryFn() {
      const job = await api.jobs.get({ params: { id: started.id }, wait: 1 });
      if (!isUnderWay(job)) void refresh('files', 'suggestions', 'jobs', 'versions', 'runs');
      return job;
    },
  });
}

/** A dry run that is over has not succeeded at anything. */
export function JobStatus({ job }: { job: Job }): ReactNode {
  return isDryRun(job) && job.status === 'succeeded' ? (
    <Tag tone="info">Preview</Tag>
  ) : (
    <Status of={job.status} />
  );
}

/** What a count means when nothing was done. */
const IN_DRY_RUN: Record<string, string> = {
  matched: 'Match',
  failed: 'Would fail',
  unchanged: 'Would stay as they are',
};

function countName(job: Job, name: string): string {
  if (!isDryRun(job)) return words(name);
  return IN_DRY_RUN[name] ?? (name.endsWith('ed') ? `Would be ${words(name).toLowerCase()}` : words(name));
}

export function JobProgress({ job }: { job: Job }): ReactNode {
  const { done, total } = job.progress;
  const share = total ? (100 * done) / total : 100;
  return (
    <Group gap="xs" wrap="nowrap">
      <Progress
        aria-label={`Progress of ${jobName(job).toLowerCase()}`}
        className="grow"
        miw={80}
        color={{ failed: 'red', cancelled: 'gray' }[job.status as string]}
        animated={isUnderWay(job)}
        value={job.status === 'succeeded' ? 100 : share}
      />
      <Text className="number" c="dimmed" miw={70}>
        {Boolean(done || total) && formatNumber(done)}
        {total !== null && total > 0 && ` of ${formatNumber(total)}`}
      </Text>
    </Group>
  );
}

function placeOf({ sheet, row, column, path, file, field }: JobError): string {
  return [sheet, row !== undefined && `Row ${row}`, path ?? file, column ?? field].filter(Boolean).join(', ');
}

/** A job's state, the counts in its result, and what it could not do. With `confirm`, its warnings need a tick. */
export function JobView({ job, confirm }: { job: Job; confirm?: boolean }): ReactNode {
  const counts = Object.entries(job.result ?? {}).filter(
    ([name, value]) => typeof value === 'number' && name !== 'lostValues',
  );
  const url = job.result?.url;
  return (
    <Stack gap="sm">
      <JobLosses job={job} />
      <Group gap="sm" wrap="nowrap" role="status">
        <JobStatus job={job} />
        <div className="grow">
          <JobProgress job={job} />
        </div>
      </Group>
      {counts.length > 0 && (
        <Group gap="xl">
          {counts.map(([name, value]) => (
            <div key={name}>
              <Text size="xl" fw={600}>
                {formatNumber(Number(value))}
              </Text>
              <Text c="dimmed">{countName(job, name)}</Text>
            </div>
          ))}
        </Group>
      )}
      {typeof url === 'string' && (
        <Button component="a" href={url} download w="fit-content">
          Download
        </Button>
      )}
      <Warnings warnings={job.result?.warnings as Warning[] | undefined} confirm={confirm} />
      <JobPreview job={job} />
      {job.errors.length > 0 && (
        <DataTable
          label="Errors"
          rows={job.errors}
          columns={{ Where: placeOf, Error: ({ detail }) => detail }}
        />
      )}
    </Stack>
  );
}
