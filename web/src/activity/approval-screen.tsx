import '../panel/panel.css';
import { Button, Stack, Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useEffect } from 'react';
import { Link, useParams } from 'wouter';
import type { Approval } from '../../../shared/contract/approvals.ts';
import type { File } from '../../../shared/contract/files.ts';
import { api, hasStatus } from '../api/client.ts';
import { refresh } from '../api/queries.ts';
import { useWorkspace } from '../api/workspace.ts';
import { LinkTo } from '../browse/file-link.tsx';
import { Comments } from '../panel/comments.tsx';
import { Preview } from '../panel/preview.tsx';
import { Decisions } from '../runs/decisions.tsx';
import { openDialog } from '../ui/dialogs.tsx';
import { Notice } from '../ui/notice.tsx';
import { Page, Section } from '../ui/page.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { ValueView } from '../values/value-view.tsx';
import { MaybeVoid, voidEntriesOf } from '../values/void.tsx';
import { Standing, subjectOf } from './approval-parts.tsx';
import { DecisionForm, ReassignDialog } from './decision-form.tsx';

const LIVE_EVERY_MS = 5000;

interface Shown {
  approval: Approval;
  file: File | undefined;
}

/** The file is read after the approval, so what is shown is never older than the round that is decided on. */
async function load(id: string): Promise<Shown> {
  const approval = await api.approvals.get({ params: { id } });
  if (approval.file === null || approval.status === 'withdrawn') return { approval, file: undefined };
  const file = await api.files.get({ params: { id: approval.file } }).catch((error) => {
    if (!hasStatus(error, 404)) throw error;
    return undefined;
  });
  return { approval, file };
}

function Values({ file }: { file: File }): ReactNode {
  const given = useWorkspace().schema.fields.filter(({ key }) => file.fields[key] !== undefined);
  if (given.length === 0) return null;
  return (
    <dl className="readable" aria-label="Values">
      {given.map((field) => (
        <div key={field.key}>
          <dt>{field.name}</dt>
          <dd>
            <MaybeVoid isVoid={voidEntriesOf(file, field).length > 0}>
              <ValueView field={field} value={file.fields[field.key]} />
            </MaybeVoid>
          </dd>
        </div>
      ))}
    </dl>
  );
}

function Question({ approval }: { approval: Approval }): ReactNode {
  const { message, status, round, reason, obstacles } = approval;
  return (
    <Stack gap="xs">
      {message && (
        <Text size="md" className="wrap as-typed">
          {message}
        </Text>
      )}
      <Standing approval={approval} />
      {status === 'open' && round > 1 && (
        <Notice tone="warn">
          The file has changed since this was first asked. Earlier decisions no longer count.
        </Notice>
      )}
      {reason && <Notice>{reason}</Notice>}
      {obstacles.map((obstacle) => (
        <Notice key={obstacle} tone="warn">
          {obstacle}
        </Notice>
      ))}
    </Stack>
  );
}

function ApprovalView({ approval, file }: Shown): ReactNode {
  const { me } = useWorkspace();
  const { id, round } = approval;
  useEffect(() => {
    // Should this fail, the notification stays unread, which does no harm.
    api.notifications.markRead({ body: { about: id } }).then(
      () => refresh('notifications'),
      () => undefined,
    );
  }, [id, round]);

  const actions = (
    <>
      {me.admin && approval.status === 'open' && (
        <Button variant="default" onClick={() => openDialog(<ReassignDialog approval={approval} />)}>
          Reassign
        </Button>
      )}
      <Button variant="default" component={Link} href="/approvals">
        All approvals
      </Button>
    </>
  );
  return (
    <Page title={subjectOf(approval)} about={file && <LinkTo file={file} />} actions={actions}>
      <Question approval={approval} />
      <div className="approval">
        {file?.kind === 'file' && (
          // biome-ignore lint/a11y/noNoninteractiveTabindex: a scrolling region takes focus
          <div className="preview" tabIndex={0}>
            <Preview key={round} file={file} />
          </div>
        )}
        <Stack gap="md">
          {file && <Values file={file} />}
          <Decisions decisions={approval.decisions} />
          {approval.can.reject && <DecisionForm approval={approval} />}
          {file && (
            <Section title="Comments">
              <Comments file={file} />
            </Section>
          )}
        </Stack>
      </div>
    </Page>
  );
}

export default function ApprovalScreen(): ReactNode {
  const { id } = useParams<{ id: string }>();
  const query = useQuery({
    queryKey: ['approvals', 'one', id],
    queryFn: () => load(id),
    refetchInterval: ({ state }) => (state.error ? false : LIVE_EVERY_MS),
  });
  if (hasStatus(query.error, 404)) {
    return (
      <Empty title="There is no such approval">
        It may have been reassigned, or its file deleted or moved to where you may not read it.
      </Empty>
    );
  }
  return <Loaded query={query}>{(shown) => <ApprovalView key={id} {...shown} />}</Loaded>;
}
