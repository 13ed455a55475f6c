import { Button, Group, Text } from '@mantine/core';
import { type ReactNode, useEffect } from 'react';
import type { File } from '../../../shared/contract/files.ts';
import type { Job } from '../../../shared/contract/jobs.ts';
import { api } from '../api/client.ts';
import { complain } from '../api/queries.ts';
import { isUnderWay, JobView, useJob } from '../jobs/job-view.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { closeDialog } from '../ui/dialogs.tsx';
import { saveFrom } from '../ui/download.ts';
import { Refusal } from '../ui/notice.tsx';

/** Follows the packing, and saves the ZIP when it is ready. It stays open only to say what went wrong. */
function ZipDialog({ started }: { started: Job }): ReactNode {
  const { data: job, error } = useJob(started);
  const url = job.result?.url;
  const isReady = typeof url === 'string';
  // Each answer signs a new URL, and one download is enough.
  useEffect(() => {
    if (!isReady) return;
    saveFrom(url);
    if (job.errors.length === 0) closeDialog();
  }, [isReady]);
  return (
    <Dialog title="Download as a ZIP" size="lg">
      <JobView job={job} />
      {isUnderWay(job) && <Text c="dimmed">If you close this, the ZIP will be under Jobs.</Text>}
      <Refusal error={error} />
      <Group justify="flex-end" gap="xs">
        {isUnderWay(job) && (
          <Button
            variant="default"
            onClick={() => api.jobs.cancel({ params: { id: job.id } }).then(closeDialog, complain)}
          >
            Stop
          </Button>
        )}
        <Button data-autofocus onClick={closeDialog}>
          Close
        </Button>
      </Group>
    </Dialog>
  );
}

export async function startZip(files: File[]): Promise<ReactNode> {
  const job = await api.archives.create({ body: { ids: files.map(({ id }) => id) } });
  return <ZipDialog key={job.id} started={job} />;
}
