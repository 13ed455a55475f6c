import { Button, Skeleton, Stack, Text } from '@mantine/core';
import { IconAlertTriangle, IconInbox } from '@tabler/icons-react';
import { Component, type ReactNode, Suspense } from 'react';
import { messageOf } from '../api/client.ts';

interface EmptyProps {
  icon?: ReactNode;
  title: string;
  children?: ReactNode;
  action?: ReactNode;
}

export function Empty({ icon = <IconInbox />, title, children, action }: EmptyProps): ReactNode {
  return (
    <div className="empty">
      {icon}
      <Text fw={600} size="md">
        {title}
      </Text>
      <Text c="dimmed" maw={420}>
        {children}
      </Text>
      {action}
    </div>
  );
}

export function Loading(): ReactNode {
  return (
    <Stack role="status" aria-label="Loading" gap="sm" p="md" w="100%">
      {['70%', '90%', '55%', '80%'].map((width) => (
        <Skeleton key={width} height={16} width={width} />
      ))}
    </Stack>
  );
}

export function Failure({ error, retry }: { error: unknown; retry(): unknown }): ReactNode {
  const again = (
    <Button variant="default" onClick={() => retry()}>
      Try again
    </Button>
  );
  return (
    <div role="alert">
      <Empty icon={<IconAlertTriangle />} title="This could not be loaded" action={again}>
        {messageOf(error)}
      </Empty>
    </div>
  );
}

interface LoadedProps<T> {
  query: { data: T | undefined; error: unknown; refetch(): unknown };
  /** Shown in place of a list with nothing in it. */
  empty?: ReactNode;
  children(data: T): ReactNode;
}

/** The loading, error and empty states of a query. What has loaded once stays while it is loaded again. */
export function Loaded<T>({ query: { data, error, refetch }, empty, children }: LoadedProps<T>): ReactNode {
  if (data === undefined) return error ? <Failure error={error} retry={refetch} /> : <Loading />;
  return empty !== undefined && Array.isArray(data) && data.length === 0 ? empty : children(data);
}

interface Paged {
  hasNextPage: boolean;
  isFetchingNextPage: boolean;
  fetchNextPage(): unknown;
}

export function More({ query }: { query: Paged }): ReactNode {
  if (!query.hasNextPage) return null;
  return (
    <Button
      variant="default"
      mt="sm"
      loading={query.isFetchingNextPage}
      onClick={() => query.fetchNextPage()}
    >
      Show more
    </Button>
  );
}

/** Waits for code that loads on demand, and keeps a fault inside from blanking the page. */
export class Boundary extends Component<{ children: ReactNode; fallback?: ReactNode }, { error?: unknown }> {
  override state: { error?: unknown } = {};

  static getDerivedStateFromError(error: unknown): { error: unknown } {
    return { error };
  }

  override render(): ReactNode {
    const { children, fallback = <Loading /> } = this.props;
    if (this.state.error) return <Failure error={this.state.error} retry={() => location.reload()} />;
    return <Suspense fallback={fallback}>{children}</Suspense>;
  }
}
