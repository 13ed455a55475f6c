import { Button, Group, Stack, Switch, Text } from '@mantine/core';
import { IconBell } from '@tabler/icons-react';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { api } from '../api/client.ts';
import { useAction, usePages } from '../api/queries.ts';
import { useWorkspace } from '../api/workspace.ts';
import { formatInstant } from '../ui/format.ts';
import { Tag } from '../ui/notice.tsx';
import { Page } from '../ui/page.tsx';
import { Empty, Loaded, More } from '../ui/states.tsx';
import './activity.css';

const LIVE_EVERY_MS = 10_000;

const empty = (
  <Empty icon={<IconBell />} title="No notifications">
    Approvals, requests, mentions and failed runs appear here.
  </Empty>
);

function MailSwitch(): ReactNode {
  const { email } = useWorkspace().me;
  const settings = useQuery({
    queryKey: ['notifications', 'settings'],
    queryFn: () => api.notifications.getSettings(),
  });
  const save = useAction(
    (mail: boolean) => api.notifications.putSettings({ body: { mail } }),
    'notifications',
  );
  if (!email)
    return <Text c="dimmed">You have no email address here, so you get no mail. An admin can add one.</Text>;
  return (
    <Switch
      label={`Also by mail, to ${email}`}
      disabled={!settings.data}
      checked={(save.isPending ? save.variables : settings.data?.mail) ?? true}
      onChange={({ target }) => save.mutate(target.checked)}
    />
  );
}

export default function NotificationsScreen(): ReactNode {
  const notifications = usePages(
    ['notifications', 'list'],
    (query) => api.notifications.list({ query }),
    () => LIVE_EVERY_MS,
  );
  const markRead = useAction(
    (ids?: string[]) => api.notifications.markRead({ body: { ids } }),
    'notifications',
  );
  const actions = notifications.data?.some(({ read }) => !read) && (
    <Button variant="default" loading={markRead.isPending} onClick={() => markRead.mutate(undefined)}>
      Mark all as read
    </Button>
  );
  return (
    <Page title="Notifications" actions={actions}>
      <MailSwitch />
      <Loaded query={notifications} empty={empty}>
        {(items) => (
          <Stack gap="xs">
            {items.map(({ id, title, link, at, read }) => (
              <Link
                key={id}
                className="card link-card"
                href={link}
                onClick={() => read || markRead.mutate([id])}
              >
                <Group gap="xs" wrap="nowrap" align="flex-start">
                  <div className="grow wrap">
                    <Text fw={read ? undefined : 600}>{title}</Text>
                    <Text c="dimmed">{formatInstant(at)}</Text>
                  </div>
                  {!read && <Tag tone="info">New</Tag>}
                </Group>
              </Link>
            ))}
          </Stack>
        )}
      </Loaded>
      <More query={notifications} />
    </Page>
  );
}
