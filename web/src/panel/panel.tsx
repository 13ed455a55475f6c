import './panel.css';
import { Group, Tabs, Text, Title } from '@mantine/core';
import { useHotkeys } from '@mantine/hooks';
import { IconChevronDown, IconChevronUp, IconDownload, IconX } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { useSearchParams } from 'wouter';
import type { File } from '../../../shared/contract/files.ts';
import { download, FileMenu } from '../actions/menus.tsx';
import { hasStatus } from '../api/client.ts';
import { FileIcon } from '../browse/file-link.tsx';
import { useFile, useFileSchema } from '../browse/queries.ts';
import { Related } from '../browse/related.tsx';
import { AwaitedApprovals } from '../runs/awaited-approvals.tsx';
import { isDialogOpen } from '../ui/dialogs.tsx';
import { formatInstant, formatSize } from '../ui/format.ts';
import { Notice } from '../ui/notice.tsx';
import { IconButton } from '../ui/page.tsx';
import { Loaded } from '../ui/states.tsx';
import { Comments } from './comments.tsx';
import { FieldsForm } from './fields-form.tsx';
import { FileRuns } from './file-runs.tsx';
import { History } from './history.tsx';
import { Preview } from './preview.tsx';
import { isReviewable, ReviewLink } from './review-link.tsx';
import { Versions } from './versions.tsx';

/** How soon someone else's edit shows. */
const LIVE_EVERY_MS = 4000;

const TABS = ['Fields', 'Comments', 'History', 'Versions', 'Related', 'Runs'];

interface PanelProps {
  id: string;
  /** The files before and after this one in the grid. */
  previous: File | undefined;
  next: File | undefined;
  /** With nothing, the panel closes. */
  onOpen(id: string | undefined): void;
}

function Details({ file, tab, onTab }: { file: File; tab: string; onTab(tab: string): void }): ReactNode {
  const schema = useFileSchema(file.id);
  const tabs = TABS.filter((name) => name !== 'Versions' || file.kind === 'file');
  return (
    <div className="panel-body">
      {file.kind === 'file' && (
        // biome-ignore lint/a11y/noNoninteractiveTabindex: a scrolling region takes focus
        <div className="preview" tabIndex={0}>
          <Preview file={file} />
        </div>
      )}
      <Tabs
        className="panel-tabs"
        value={tabs.includes(tab) ? tab : 'Fields'}
        onChange={(chosen) => onTab(chosen ?? tab)}
        keepMountedMode="display-none"
      >
        <Tabs.List>
          {tabs.map((name) => (
            <Tabs.Tab key={name} value={name}>
              {name}
            </Tabs.Tab>
          ))}
        </Tabs.List>
        <Tabs.Panel value="Fields">
          <Loaded query={schema}>{(data) => <FieldsForm file={file} schema={data} />}</Loaded>
        </Tabs.Panel>
        <Tabs.Panel value="Comments" p="md">
          {tab === 'Comments' && <Comments file={file} />}
        </Tabs.Panel>
        <Tabs.Panel value="History" tabIndex={0}>
          {tab === 'History' && <History file={file} />}
        </Tabs.Panel>
        <Tabs.Panel value="Versions">
          {tab === 'Versions' && file.kind === 'file' && <Versions file={file} />}
        </Tabs.Panel>
        <Tabs.Panel value="Related">{tab === 'Related' && <Related file={file} />}</Tabs.Panel>
        <Tabs.Panel value="Runs">{tab === 'Runs' && <FileRuns file={file} />}</Tabs.Panel>
      </Tabs>
    </div>
  );
}

export default function Panel({ id, previous, next, onOpen }: PanelProps): ReactNode {
  const query = useFile(id, { everyMs: LIVE_EVERY_MS });
  const file = query.data;
  // A notification's link names the tab.
  const wanted = useSearchParams()[0].get('tab');
  const [tab, setTab] = useState(TABS.find((name) => name === wanted) ?? 'Fields');
  const unlessBusy = (act: () => unknown) => (event: KeyboardEvent) => {
    const isInPopup = event.target instanceof Element && event.target.closest('[role=menu], [role=dialog]');
    if (!isDialogOpen() && !isInPopup && !event.defaultPrevented) act();
  };
  useHotkeys([
    ['escape', unlessBusy(() => onOpen(undefined)), { preventDefault: false }],
    ['k', unlessBusy(() => previous && onOpen(previous.id)), { preventDefault: false }],
    ['j', unlessBusy(() => next && onOpen(next.id)), { preventDefault: false }],
  ]);
  return (
    <aside className="panel" aria-label="File" data-kind={file?.kind}>
      <Group className="panel-head" gap={4} wrap="nowrap">
        {file && <FileIcon file={file} />}
        <div className="grow">
          <Title order={2} className="clip" ml={4}>
            {file ? file.name || file.share : 'File'}
          </Title>
          {file?.kind === 'file' && (
            <Text c="dimmed" className="clip" ml={4}>
              {formatSize(file.size)} · {formatInstant(file.modifiedAt)}
            </Text>
          )}
        </div>
        {file && isReviewable(file) && <ReviewLink file={file} />}
        <IconButton label="Previous file (K)" disabled={!previous} onClick={() => onOpen(previous?.id)}>
          <IconChevronUp />
        </IconButton>
        <IconButton label="Next file (J)" disabled={!next} onClick={() => onOpen(next?.id)}>
          <IconChevronDown />
        </IconButton>
        {file?.kind === 'file' && (
          <IconButton label="Download" onClick={() => download(file)}>
            <IconDownload />
          </IconButton>
        )}
        {file && <FileMenu file={file} />}
        <IconButton label="Close the file" onClick={() => onOpen(undefined)}>
          <IconX />
        </IconButton>
      </Group>
      {file && hasStatus(query.error, 404) && (
        <Notice tone="bad">This file has been deleted, or you may no longer see it.</Notice>
      )}
      <AwaitedApprovals file={id} />
      <Loaded query={query}>
        {(data) => <Details key={data.id} file={data} tab={tab} onTab={setTab} />}
      </Loaded>
    </aside>
  );
}
