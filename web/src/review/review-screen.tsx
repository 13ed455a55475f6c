import './review.css';
import { Button, Group, SegmentedControl, Text, Title } from '@mantine/core';
import { useDocumentTitle, useHotkeys } from '@mantine/hooks';
import { IconArrowBackUp, IconChecks, IconChevronLeft, IconChevronRight } from '@tabler/icons-react';
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useEffect, useState } from 'react';
import { useSearchParams } from 'wouter';
import type { File } from '../../../shared/contract/files.ts';
import { api } from '../api/client.ts';
import { refresh, tell, useAction } from '../api/queries.ts';
import { LinkTo } from '../browse/file-link.tsx';
import { showWritten } from '../browse/queries.ts';
import { count } from '../ui/format.ts';
import { IconButton } from '../ui/page.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { FileReview } from './file-review.tsx';
import { forgetReview, prepare, queueQuery, reviewQuery, type Show } from './queries.ts';

const SHOWS = [
  { value: 'doubtful', label: 'Doubtful' },
  { value: 'unconfirmed', label: 'All unconfirmed' },
];

export default function ReviewScreen(): ReactNode {
  useDocumentTitle('Review · Fieldstone');
  const [params, setParams] = useSearchParams();
  const show: Show = params.get('show') === 'unconfirmed' ? 'unconfirmed' : 'doubtful';
  const queue = useQuery(
    queueQuery(show, params.get('share') ?? undefined, params.get('folder') ?? undefined),
  );
  const [confirmed, setConfirmed] = useState<File[]>([]);
  const waiting = queue.data?.items.filter((file) => !confirmed.some((done) => done.id === file.id)) ?? [];
  const id = params.get('file') ?? waiting[0]?.id;
  const at = waiting.findIndex((file) => file.id === id);
  const [previous, next] = [waiting[at - 1], waiting[at + 1]];
  const current = useQuery({ ...reviewQuery(id ?? ''), enabled: id !== undefined });
  useEffect(() => next && prepare(next), [next]);

  const change = (changes: Record<string, string | undefined>): void => {
    const entries = Object.entries({ ...Object.fromEntries(params), ...changes });
    setParams(Object.fromEntries(entries.flatMap(([name, value]) => (value ? [[name, value]] : []))), {
      replace: true,
    });
  };
  const skipTo = (file: File | undefined) => () => file && change({ file: file.id });
  const goOn = (file: File): void => {
    showWritten(file);
    setConfirmed([...confirmed, file]);
    change({ file: next?.id });
    forgetReview(file.id);
    if (!next && queue.data?.nextCursor) void refresh('review queue');
  };
  const undo = useAction(async (last: File) => {
    showWritten(await api.review.undo({ params: { id: last.id } }));
    forgetReview(last.id);
    setConfirmed(confirmed.filter((file) => file !== last));
    change({ file: last.id });
    tell(`Took back the confirmation of ${last.name}.`);
  });
  const last = confirmed.at(-1);
  const undoLast = (): void => {
    if (last && !undo.isPending) undo.mutate(last);
  };
  useHotkeys(
    [
      ['alt+n', skipTo(next), { usePhysicalKeys: true }],
      ['alt+p', skipTo(previous), { usePhysicalKeys: true }],
    ],
    [],
  );
  useHotkeys(id === undefined ? [['mod+z', undoLast]] : []);

  const done = (
    <Empty icon={<IconChecks />} title="Nothing to review">
      {confirmed.length > 0
        ? `You have confirmed ${count(confirmed.length, 'file')}.`
        : 'Files wait here when extraction is unsure of a value, or has found a possible duplicate.'}
    </Empty>
  );
  return (
    <div className="review">
      <Group className="review-head" gap="xs">
        <Title order={1}>Review</Title>
        <Text className="grow clip" miw={120}>
          {current.data && <LinkTo file={current.data.review.file} />}
        </Text>
        <Text c="dimmed" role="status">
          {queue.data && `${waiting.length}${queue.data.nextCursor ? '+' : ''} left`}
        </Text>
        <IconButton label="Previous file (Alt+P)" disabled={!previous} onClick={skipTo(previous)}>
          <IconChevronLeft />
        </IconButton>
        <IconButton label="Skip to the next file (Alt+N)" disabled={!next} onClick={skipTo(next)}>
          <IconChevronRight />
        </IconButton>
        <Button variant="default" leftSection={<IconArrowBackUp />} disabled={!last} onClick={undoLast}>
          Undo
        </Button>
        <SegmentedControl
          aria-label="Files to review"
          size="xs"
          data={SHOWS}
          value={show}
          onChange={(value) => change({ show: value, file: undefined })}
        />
      </Group>
      {id === undefined ? (
        <Loaded query={queue}>{() => done}</Loaded>
      ) : (
        <Loaded query={current}>
          {({ review, schema }) => (
            <FileReview key={id} review={review} schema={schema} onConfirmed={goOn} onUndo={undoLast} />
          )}
        </Loaded>
      )}
    </div>
  );
}
