import { Button, Group, Paper, Progress, Stack, Text } from '@mantine/core';
import { IconCheck, IconChevronDown, IconChevronUp, IconX } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import { addressOf, parentOf, RECENT } from '../browse/browse.ts';
import { LinkTo } from '../browse/file-link.tsx';
import { NoWayBack, useKeeping } from '../browse/keeping.tsx';
import { count, formatSize } from '../ui/format.ts';
import { useLeaveGuard } from '../ui/leaving.tsx';
import { IconButton } from '../ui/page.tsx';
import { dismiss, isActive, keepBoth, tryAgain, type Upload } from './queue.ts';

const SHOWN = 50;

/** More ids than this would make too long an address. */
const MOST_LINKED = 200;

/** What needs an answer comes first. */
const ORDER: Upload['state'][] = ['failed', 'taken', 'sending', 'waiting', 'done'];

/** Where the finished uploads, and nothing else, can be seen. Too many for that are at the top of Recent. */
function addressOfDone(uploads: Upload[]): string {
  const done = uploads.filter(({ file }) => file !== undefined);
  const [first] = done;
  if (!first || done.length > MOST_LINKED) return addressOf(RECENT);
  const ids = [...new Set(done.map(({ file }) => file))].join();
  if (done.some(({ share }) => share !== first.share)) return addressOf({ ids });
  let folder = parentOf(first.path);
  while (done.some(({ path }) => !path.startsWith(folder))) folder = parentOf(folder);
  return addressOf({ share: first.share, folder, ids });
}

function Line({ upload }: { upload: Upload }): ReactNode {
  const { path, content, state, sentBytes, error, file } = upload;
  const name = path.slice(path.lastIndexOf('/') + 1);
  return (
    <div>
      <Group gap={6} wrap="nowrap">
        <span className="clip grow">
          {file ? <LinkTo file={{ ...upload, id: file }}>{name}</LinkTo> : name}
        </span>
        <span className="dim">{formatSize(content.size)}</span>
        {state === 'taken' && (
          <Button variant="default" size="compact-xs" flex="none" onClick={() => keepBoth(upload)}>
            Keep both
          </Button>
        )}
        {error && (
          <Button flex="none" variant="default" size="compact-xs" onClick={() => tryAgain(upload)}>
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
  const keeping = useKeeping(taken.map(({ share }) => share));
  // Uploads go on from screen to screen. Only closing the tab ends them.
  useLeaveGuard(isBusy, () => false);
  const [isFolded, setFolded] = useState(false);
  const isOpen = !isFolded || uploads.some(({ error }) => error);

  return (
    <Paper component="section" aria-label="Uploads" className="tray" withBorder shadow="lg" p="sm">
      <Group gap={4}>
        <Text fw={600} className="grow" role="status">
          Uploaded {done} of {count(uploads.length, 'file')}
        </Text>
        {taken.length > 1 && (
          <Button variant="default" size="compact-xs" onClick={() => taken.forEach(keepBoth)}>
            Keep all
          </Button>
        )}
        {taken.length > 1 && (
          <Button variant="default" size="compact-xs" onClick={() => taken.forEach(tryAgain)}>
            Replace all
          </Button>
        )}
        {done > 0 && (
          <Button
            component={Link}
            href={addressOfDone(uploads)}
            variant="subtle"
            size="compact-xs"
            onClick={() => setFolded(true)}
          >
            Show
          </Button>
        )}
        <Button variant="subtle" size="compact-xs" onClick={() => dismiss(uploads)}>
          {isBusy ? 'Cancel all' : 'Close'}
        </Button>
        <IconButton
          small
          label={isOpen ? 'Fold the list' : 'Unfold the list'}
          onClick={() => setFolded(isOpen)}
        >
          {isOpen ? <IconChevronDown /> : <IconChevronUp />}
        </IconButton>
      </Group>
      <NoWayBack keeping={keeping} what="replaced" />
      <Stack gap={6} mt={6} mah={240} display={isOpen ? undefined : 'none'} style={{ overflow: 'auto' }}>
        {ORDER.flatMap((state) => uploads.filter((upload) => upload.state === state))
          .slice(0, SHOWN)
          .map((upload) => (
            <Line key={upload.id} upload={upload} />
          ))}
      </Stack>
    </Paper>
  );
}
