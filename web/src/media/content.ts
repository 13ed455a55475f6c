import { queryOptions, type UseQueryResult, useQuery } from '@tanstack/react-query';
import type { File } from '../../../shared/contract/files.ts';
import { api } from '../api/client.ts';
import { queryClient } from '../api/queries.ts';
import { contentKeyOf } from './kinds.ts';

/** Shorter than a signed URL lives. */
const URL_KEPT_MS = 10 * 60_000;

/** With `versionId`, it is that content of the file. */
function previewQuery(file: File & { versionId?: string }) {
  return queryOptions({
    queryKey: ['preview', contentKeyOf(file), file.path, file.versionId],
    queryFn: async () =>
      (await api.files.preview({ params: { id: file.id }, query: { versionId: file.versionId } })).url,
    staleTime: URL_KEPT_MS,
    refetchOnWindowFocus: false,
    refetchOnReconnect: false,
  });
}

/** A URL of the whole content. Asking for it fires `file.previewed`. */
export function previewUrlOf(file: File): Promise<string> {
  return queryClient.fetchQuery(previewQuery(file));
}

export function usePreviewUrl(file: File, enabled = true): UseQueryResult<string> {
  return useQuery({ ...previewQuery(file), enabled });
}

export async function fetchContent(file: File): Promise<Response> {
  const response = await fetch(await previewUrlOf(file));
  if (!response.ok) throw new Error(`The storage answered ${response.status}.`);
  return response;
}
