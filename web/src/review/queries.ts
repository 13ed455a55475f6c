import { queryOptions } from '@tanstack/react-query';
import type { File } from '../../../shared/contract/files.ts';
import { api } from '../api/client.ts';
import { queryClient } from '../api/queries.ts';
import { pagesQuery } from '../panel/document-pages.ts';

export type Show = 'doubtful' | 'unconfirmed';

const AT_ONCE = 200;

/** The list stays as it was loaded while somebody works through it. */
export function queueQuery(show: Show, share: string | undefined, folder: string | undefined) {
  return queryOptions({
    queryKey: ['review queue', show, share, folder],
    queryFn: () => api.review.list({ query: { show, share, folder, limit: AT_ONCE } }),
    staleTime: Number.POSITIVE_INFINITY,
    gcTime: 0,
  });
}

export function reviewQuery(id: string) {
  return queryOptions({
    queryKey: ['review', id],
    async queryFn() {
      const params = { id };
      const [review, schema] = await Promise.all([
        api.review.get({ params }),
        api.categories.fileSchema({ params }),
      ]);
      return { review, schema };
    },
    staleTime: 30_000,
    refetchOnWindowFocus: false,
  });
}

/** Loads the next file while this one is looked at. */
export function prepare(file: File): void {
  void queryClient.prefetchQuery(reviewQuery(file.id));
  void queryClient.prefetchQuery(pagesQuery(file));
}

/** So that nobody is shown what a file held before it was confirmed. */
export function forgetReview(id: string): void {
  queryClient.removeQueries({ queryKey: ['review', id] });
}
