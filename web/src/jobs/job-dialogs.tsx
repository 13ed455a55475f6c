import { Button, Group } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import type { Job } from '../../../shared/contract/jobs.ts';
import { api } from '../api/client.ts';
import { Dialog, FormDialog } from '../ui/dialog.tsx';
import { closeDialog, openDialog } from '../ui/dialogs.tsx';
import { Notice, Refusal } from '../ui/notice.tsx';
import { isDryRun } from './job-preview.tsx';
import { isUnderWay, JobView, useJob } from './job-view.tsx';

const UNDOABLE = ['bulk', 'import', 'backfill', 'convert'];

export function showJob(title: string, job: Job): void {
  openDialog(<JobDialog key={job.id} title={title} started={job} />);
}

function JobDialog({ title, started }: { title: string; started: Job }): ReactNode {
  const { data: job, error } = useJob(started);
  const params = { id: job.id };
  const cancel = useMutation({ mutationFn: () => api.jobs.cancel({ params }) });
  const undo = useMutation({ mutationFn: async () => showJob('Undo', await api.jobs.undo({ params })) });
  return (
    <Dialog title={title} size="lg">
      {isDryRun(job) && <Notice tone="info">This was a preview. It changed nothing.</Notice>}
      <JobView job={job} />
      <Refusal error={error ?? cancel.error ?? undo.error} />
      <Group justify="flex-end" gap="xs">
        {isUnderWay(job) && (
          <Button variant="default" loading={cancel.isPending} onClick={() => cancel.mutate()}>
            Stop
          </Button>
        )}
        {!isUnderWay(job) && UNDOABLE.includes(job.type) && !isDryRun(job) && (
          <Button variant="default" loading={undo.isPending} onClick={() => undo.mutate()}>
            Undo
          </Button>
        )}
        <Button data-autofocus onClick={closeDialog}>
          {isUnderWay(job) ? 'Continue in the background' : 'Done'}
        </Button>
      </Group>
    </Dialog>
  );
}

interface JobFormProps<Start> {
  title: string;
  action: string;
  danger?: boolean;
  disabled?: boolean;
  children?: ReactNode;
  start: Start;
}

/** Asks, starts a job, and then follows it. */
export function StartJobDialog({ start, ...form }: JobFormProps<() => Promise<Job>>): ReactNode {
  const submit = async (): Promise<void> => showJob(form.title.replace(/\?$/, ''), await start());
  return <FormDialog {...form} size="lg" stay onSubmit={submit} />;
}

type PreviewedProps = JobFormProps<(dryRun: boolean) => Promise<Job>> & { size?: 'lg' | 'xl' };

function Preview({
  started,
  onBack,
  title,
  action,
  start,
}: PreviewedProps & { started: Job; onBack(): void }): ReactNode {
  const { data: job, error } = useJob(started);
  return (
    <FormDialog
      title={title}
      action={action}
      size="xl"
      stay
      disabled={job.status !== 'succeeded'}
      onSubmit={async () => showJob(title, await start(false))}
    >
      <Notice tone="info">This is a preview. Nothing has been changed yet.</Notice>
      <JobView job={job} confirm />
      <Refusal error={error} />
      <Button variant="default" w="fit-content" onClick={onBack}>
        Back
      </Button>
    </FormDialog>
  );
}

/** A form, then a dry run of its job, and only then the job itself. */
export function PreviewedJobDialog(props: PreviewedProps): ReactNode {
  const { title, size = 'lg', disabled, start, children } = props;
  const [dryRun, setDryRun] = useState<Job>();
  if (dryRun) return <Preview {...props} started={dryRun} onBack={() => setDryRun(undefined)} />;
  return (
    <FormDialog
      title={title}
      action="Preview"
      size={size}
      stay
      disabled={disabled}
      onSubmit={async () => setDryRun(await start(true))}
    >
      {children}
    </FormDialog>
  );
}
