import { type InfiniteData, type UseQueryResult, useQuery } from '@tanstack/react-query';
import type { FileSchema } from '../../../shared/contract/categories.ts';
import type { File } from '../../../shared/contract/files.ts';
import type { SearchResult } from '../../../shared/contract/search.ts';
import type { Share } from '../../../shared/contract/shares.ts';
import { api, everyPage } from '../api/client.ts';
import { queryClient, refresh, useList } from '../api/queries.ts';
import { hasAccess, type Place, useWorkspace } from '../api/workspace.ts';
import { literally } from './browse.ts';
import { searches } from './searches.ts';

const FRESH_FOR_MS = 30_000;
const MAX_FRESH = 100;

/** Folders, extraction and automations follow a write in the background. */
const LOOK_AGAIN_AFTER_MS = 1500;

const writtenAt = new Map<string, number>();
let timer: number | undefined;

/** The files that were just written here. Search reads them from the table, so it never shows them stale. */
export function freshIds(): string[] {
  for (const [id, at] of writtenAt) if (at < Date.now() - FRESH_FOR_MS) writtenAt.delete(id);
  return [...writtenAt.keys()].slice(-MAX_FRESH);
}

export function noteWritten(...ids: string[]): void {
  for (const id of ids) {
    writtenAt.delete(id);
    writtenAt.set(id, Date.now());
  }
  clearTimeout(timer);
  timer = window.setTimeout(() => refresh('files'), LOOK_AGAIN_AFTER_MS);
}

/** Shows a file as a write answered it, wherever it is on the screen. */
export function showWritten(file: File): void {
  noteWritten(file.id);
  void queryClient.cancelQueries({ queryKey: ['files', 'one', file.id] });
  queryClient.setQueryData(['files', 'one', file.id], file);
  const replace = (page: SearchResult): SearchResult => ({
    ...page,
    items: page.items.map((item) => (item.id === file.id ? file : item)),
  });
  queryClient.setQueriesData<InfiniteData<SearchResult>>(
    { queryKey: ['files', 'listing'] },
    (data) => data && { ...data, pages: data.pages.map(replace) },
  );
}

/** The grid has most files already, so their panel need not wait. */
function listed(id: string | undefined): File | undefined {
  return queryClient
    .getQueriesData<InfiniteData<SearchResult>>({ queryKey: ['files', 'listing'], type: 'active' })
    .flatMap(([, data]) => data?.pages ?? [])
    .flatMap(({ items }) => items)
    .find((file) => file.id === id);
}

export function useFile(id: string | undefined, live?: { everyMs: number }): UseQueryResult<File> {
  return useQuery({
    queryKey: ['files', 'one', id],
    queryFn: () => api.files.get({ params: { id: id ?? '' } }),
    enabled: id !== undefined,
    placeholderData: live && (() => listed(id)),
    refetchInterval: ({ state }) => (state.error ? false : live?.everyMs),
  });
}

export function useFileSchema(id: string | undefined): UseQueryResult<FileSchema> {
  return useQuery({
    queryKey: ['files', 'schema', id],
    queryFn: () => api.categories.fileSchema({ params: { id: id ?? '' } }),
    enabled: id !== undefined,
  });
}

export function useShares(): UseQueryResult<Share[]> {
  return useList(['shares'], () => api.shares.list());
}

/** The paths of a folder's subfolders, and of those that lead to a folder which the user was granted. */
export function useSubfolders({ share, path }: Place, enabled = true): UseQueryResult<string[]> {
  const { me } = useWorkspace();
  const load = async (): Promise<string[]> => {
    const filter = { $kind: { _eq: 'folder' }, $path: { _glob: `${literally(path)}*/` } };
    const readable = hasAccess(me, 'read', { share, path })
      ? await everyPage((page) => searches.query({ body: { share, filter, fresh: freshIds(), ...page } }))
      : [];
    const onTheWay = me.grants
      .filter((grant) => grant.share === share && grant.path.startsWith(path))
      .map((grant) => grant.path.slice(0, grant.path.indexOf('/', path.length) + 1));
    const paths = new Set([...readable.map((folder) => folder.path), ...onTheWay.filter(Boolean)]);
    return [...paths].sort(new Intl.Collator(undefined, { numeric: true }).compare);
  };
  return useQuery({
    queryKey: ['files', 'subfolders', share, path],
    queryFn: load,
    enabled,
    staleTime: 15_000,
  });
}
