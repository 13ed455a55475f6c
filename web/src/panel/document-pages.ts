import { queryOptions } from '@tanstack/react-query';
import type { File } from '../../../shared/contract/files.ts';
import { api } from '../api/client.ts';
import { contentKeyOf } from '../media/kinds.ts';

/** The words on a document's pages, and what an e-invoice states. They change only with the content. */
export function pagesQuery(file: File) {
  return queryOptions({
    queryKey: ['pages', contentKeyOf(file)],
    queryFn: () => api.review.pages({ params: { id: file.id } }),
    staleTime: Number.POSITIVE_INFINITY,
  });
}
