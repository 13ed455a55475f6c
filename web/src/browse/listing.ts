import { useInfiniteQuery } from '@tanstack/react-query';
import { useMemo } from 'react';
import type { File } from '../../../shared/contract/files.ts';
import type { Highlight, Selection } from '../../../shared/contract/search.ts';
import { everyPage } from '../api/client.ts';
import { hasAccess, useWorkspace } from '../api/workspace.ts';
import { type Browse, isSearching, literally, orderOf, selectionOf } from './browse.ts';
import { freshIds } from './queries.ts';
import { searches } from './searches.ts';

const FIRST_PAGE = 100;
const LATER_PAGES = 1000;
const LIVE_EVERY_MS = 10_000;

export interface Listing {
  /** Those loaded so far, or nothing before the first page. */
  files: File[] | undefined;
  total: number;
  /** The files come from many folders. */
  isFlat: boolean;
  /** Names all the files of the listing, loaded or not, and none of its folders. */
  selection: Selection;
  /** Differs whenever other files are meant. */
  identity: string;
  highlights: Record<string, Highlight[]>;
  /** The text found nothing, and the files are those of this spelling. */
  correctedText: string | undefined;
  error: unknown;
  loadMore(): void;
  loadAll(): Promise<File[]>;
  refetch(): unknown;
}

/** A folder's children, folders first, or else everything below it that the search finds. */
export function useListing(browse: Browse): Listing {
  const { me } = useWorkspace();
  const { share = '', folder = '' } = browse;
  const order = orderOf(browse);
  const isFlat = isSearching(browse) || !hasAccess(me, 'read', { share, path: folder });
  const inside = literally(folder);
  const selection = isFlat ? selectionOf(browse) : { share, filter: { $path: { _glob: `${inside}?*` } } };
  const children = { $kind: { _in: ['folder', 'file'] }, $path: { _glob: `${inside}{?*,*/}` } };
  const body = isFlat
    ? { ...selection, ...order }
    : { share, filter: children, ...order, sort: ['-$kind', ...order.sort] };
  const highlights = Boolean(browse.q);

  const query = useInfiniteQuery({
    queryKey: ['files', 'listing', `${share}/${folder}`, body],
    queryFn: ({ pageParam: cursor, signal }) =>
      searches.query({
        body: { ...body, highlights, cursor, limit: cursor ? LATER_PAGES : FIRST_PAGE, fresh: freshIds() },
        signal,
      }),
    initialPageParam: undefined as string | undefined,
    getNextPageParam: ({ nextCursor }) => nextCursor,
    // While someone types, the last result stays. Another folder's files would only mislead.
    placeholderData: (last, lastQuery) =>
      lastQuery?.queryKey[2] === `${share}/${folder}` ? last : undefined,
    refetchInterval: ({ state }) => (state.data?.pages.length === 1 ? LIVE_EVERY_MS : false),
  });
  const { data, error, hasNextPage, isFetching, fetchNextPage, refetch } = query;
  const files = useMemo(() => {
    const all = data?.pages.flatMap(({ items }) => items);
    // A file that changed between two pages may be in both.
    return all && [...new Map(all.map((file) => [file.id, file])).values()];
  }, [data]);
  const found = useMemo(
    () => Object.assign({}, ...(data?.pages ?? []).map((page) => page.highlights)),
    [data],
  );
  return {
    files,
    highlights: found,
    correctedText: query.isPlaceholderData ? undefined : data?.pages[0]?.correctedText,
    total: hasNextPage ? (data?.pages.at(-1)?.total ?? 0) : (files?.length ?? 0),
    isFlat,
    selection,
    identity: JSON.stringify(selection),
    error,
    loadMore: () => hasNextPage && !isFetching && !error && void fetchNextPage(),
    loadAll: () => everyPage((page) => searches.query({ body: { ...body, ...page, fresh: freshIds() } })),
    refetch,
  };
}
