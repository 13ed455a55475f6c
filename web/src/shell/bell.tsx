import { IconBell } from '@tabler/icons-react';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { api } from '../api/client.ts';

const LOOK_EVERY_MS = 30_000;

export function Bell(): ReactNode {
  const { data: { unread = 0 } = {} } = useQuery({
    queryKey: ['notifications', 'count'],
    queryFn: () => api.notifications.count(),
    refetchInterval: LOOK_EVERY_MS,
  });
  return (
    <Link href="/notifications" className="bell" aria-label={`Notifications: ${unread} unread`}>
      <IconBell />
      {unread > 0 && <span>{unread > 99 ? '99+' : unread}</span>}
    </Link>
  );
}
