import './start.css';
import { Button } from '@mantine/core';
import { IconCircleCheckFilled, IconCircleDashed } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { api } from '../api/client.ts';
import { usePeople } from '../api/people.ts';
import { useAction } from '../api/queries.ts';
import { type Place, useWorkspace } from '../api/workspace.ts';
import { addressOf } from '../browse/browse.ts';
import { openDialog } from '../ui/dialogs.tsx';
import { UploadButton } from '../uploads/upload-button.tsx';
import { InviteDialog } from './invite-dialog.tsx';

interface StepProps {
  title: string;
  about: string;
  isDone: boolean;
  children: ReactNode;
}

function Step({ title, about, isDone, children }: StepProps): ReactNode {
  return (
    <li aria-label={title}>
      {isDone ? (
        <IconCircleCheckFilled color="var(--accent)" role="img" aria-label="Done" />
      ) : (
        <IconCircleDashed className="dim" />
      )}
      <div className="grow">
        <div className="step-title">{title}</div>
        <div className="dim">{about}</div>
      </div>
      <div className="step-actions">{children}</div>
    </li>
  );
}

async function readAllText(): Promise<void> {
  await api.system.updateSettings({ body: { readAllText: true } });
  await api.extraction.backfill({ body: {} });
}

/** The first steps of a workspace. Each is ticked by what is there, whoever has done it. */
export function Checklist({ folder, hasFiles }: { folder?: Place; hasFiles: boolean }): ReactNode {
  const { settings } = useWorkspace();
  const users = [...usePeople().keys()].filter((subject) => subject.startsWith('user:'));
  const turnOn = useAction(readAllText, 'workspace', 'jobs');
  return (
    <ol className="card checklist" aria-label="First steps">
      <Step title="Add your files" about="Upload some, or connect a bucket that you have." isDone={hasFiles}>
        {folder ? (
          <UploadButton folder={folder} label="Upload files" variant="default" />
        ) : (
          <Button component={Link} href={addressOf({ share: 'files' })} variant="default">
            Open the files
          </Button>
        )}
        <Button component={Link} href="/shares" variant="default">
          Connect a bucket
        </Button>
      </Step>
      <Step title="Invite someone" about="They get a group and a folder at once." isDone={users.length > 1}>
        <Button variant="default" onClick={() => openDialog(<InviteDialog folder={folder} />)}>
          Invite
        </Button>
      </Step>
      <Step
        title="Search inside documents"
        about="Find words in PDFs, scans and Office files."
        isDone={settings.readAllText}
      >
        {!settings.readAllText && (
          <Button variant="default" loading={turnOn.isPending} onClick={() => turnOn.mutate()}>
            Turn on
          </Button>
        )}
      </Step>
    </ol>
  );
}
