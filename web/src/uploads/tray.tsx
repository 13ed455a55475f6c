import { Button, Group, Paper, Progress, Stack, Text } from '@mantine/core';
import { IconCheck, IconX } from '@tabler/icons-react';
import { type ReactNode, useEffect } from 'react';
import { count, formatSize } from '../ui/format.ts';
import { useLeaveGuard } from '../ui/leaving.tsx';
import { IconButton } from '../ui/page.tsx';
import { dismiss, isActive, tryAgain, type Upload } from './queue.ts';

const SHOWN = 50;
const LINGER_MS = 4000;

/** What needs an answer comes first. */
const ORDER: Upload['state'][] = ['failed', 'taken', 'sending', 'waiting', 'done'];

function Line({ upload }: { upload: Upload }): ReactNode {
  const { path, content, state, sentBytes, error } = upload;
  const name = path.slice(path.lastIndexOf('/') + 1);
  return (
    <div>
      <Group gap={6} wrap="nowrap">
        <span className="clip grow">{name}</span>
        <span className="dim">{formatSize(content.size)}</span>
        {error && (
          <Button variant="default" size="compact-xs" onClick={() => tryAgain(upload)}>
            {state === 'taken' ? 'Replace' : 'Try again'}
          </Button>
        )}
        {state === 'done' ? (
          <IconCheck color="var(--good)" role="img" aria-label="Uploaded" />
        ) : (
          <IconButton small label={`Cancel ${name}`} onClick={() => dismiss([upload])}>
            <IconX />
          </IconButton>
        )}
      </Group>
      {state === 'sending' && (
        <Progress
          size="sm"
          aria-label={`Progress of ${name}`}
          value={(100 * sentBytes) / (content.size || 1)}
        />
      )}
      {error && <Text c="var(--bad)">{error}</Text>}
    </div>
  );
}

export default function Tray({ uploads }: { uploads: Upload[] }): ReactNode {
  const done = uploads.filter(({ state }) => state === 'done').length;
  const isBusy = uploads.some(isActive);
  const taken = uploads.filter(({ state }) => state === 'taken');
  // Uploads go on from screen to screen. Only closing the tab ends them.
  useLeaveGuard(isBusy, () => false);
  useEffect(() => {
    const timer = setTimeout(() => done === uploads.length && dismiss(uploads), LINGER_MS);
    return () => clearTimeout(timer);
  }, [done, uploads]);

  return (
    <Paper component="section" aria-label="Uploads" className="tray" withBorder shadow="lg" p="sm">
      <Group gap={6} mb={6}>
        <Text fw={600} className="grow" role="status">
          Uploaded {done} of {count(uploads.length, 'file')}
        </Text>
        {taken.length > 1 && (
          <Button variant="default" size="compact-xs" onClick={() => taken.forEach(tryAgain)}>
            Replace all
          </Button>
        )}
        <Button variant="subtle" size="compact-xs" onClick={() => dismiss(uploads)}>
          {isBusy ? 'Cancel all' : 'Close'}
        </Button>
      </Group>
      <Stack gap={6} mah={240} style={{ overflow: 'auto' }}>
        {ORDER.flatMap((state) => uploads.filter((upload) => upload.state === state))
          .slice(0, SHOWN)
          .map((upload) => (
            <Line key={upload.id} upload={upload} />
          ))}
      </Stack>
    </Paper>
  );
}
