import { notifications } from '@mantine/notifications';
import {
  type InfiniteData,
  QueryCache,
  QueryClient,
  type QueryKey,
  type UseInfiniteQueryResult,
  type UseMutationResult,
  type UseQueryResult,
  useInfiniteQuery,
  useMutation,
  useQuery,
} from '@tanstack/react-query';
import { FieldstoneError } from '../../../shared/contract/client.ts';
import { everyPage, hasStatus, type LoadPage, messageOf, type Page } from './client.ts';

export const queryClient: QueryClient = new QueryClient({
  queryCache: new QueryCache({
    onError(error, { queryKey }) {
      // Asking again who is signed in leads to the sign-in screen.
      if (hasStatus(error, 401) && queryKey[0] !== 'workspace') refresh('workspace');
    },
  }),
  defaultOptions: {
    queries: {
      staleTime: 3000,
      // The browser's idea of being offline says nothing about a server on this machine.
      networkMode: 'always',
      retry: (failures, error) => failures < 1 && !(error instanceof FieldstoneError && error.status < 500),
    },
    mutations: { networkMode: 'always' },
  },
});

/** Loads again whatever is shown under these first parts of query keys. */
export async function refresh(...topics: string[]): Promise<void> {
  await Promise.all(topics.map((topic) => queryClient.invalidateQueries({ queryKey: [topic] })));
}

export function tell(message: string): void {
  notifications.show({ message, role: 'status' });
}

export function complain(error: unknown): void {
  notifications.show({ color: 'red', message: messageOf(error), autoClose: 10_000 });
}

/** A write outside a form. A refusal is shown as a notification. */
export function useAction<Input = void, Result = unknown>(
  act: (input: Input) => Promise<Result>,
  ...topics: string[]
): UseMutationResult<Result, unknown, Input> {
  return useMutation({ mutationFn: act, onError: complain, onSettled: () => refresh(...topics) });
}

/** All of a short list. */
export function useList<T>(queryKey: QueryKey, load: LoadPage<T>): UseQueryResult<T[]> {
  return useQuery({ queryKey, queryFn: () => everyPage(load) });
}

/** A long list, a page at a time. `every` says, from what is loaded, in how many ms to look again. */
export function usePages<T>(
  queryKey: QueryKey,
  load: LoadPage<T>,
  every?: (items: T[]) => number,
): UseInfiniteQueryResult<T[]> {
  const itemsOf = (data?: InfiniteData<Page<T>, unknown>): T[] =>
    data?.pages.flatMap(({ items }) => items) ?? [];
  return useInfiniteQuery({
    queryKey,
    queryFn: ({ pageParam }) => load({ limit: 50, cursor: pageParam }),
    initialPageParam: undefined as string | undefined,
    getNextPageParam: ({ nextCursor }) => nextCursor,
    select: itemsOf,
    refetchInterval: ({ state }) => every?.(itemsOf(state.data)) ?? false,
  });
}
