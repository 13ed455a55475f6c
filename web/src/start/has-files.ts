import { useQuery } from '@tanstack/react-query';
import { freshIds } from '../browse/queries.ts';
import { searches } from '../browse/searches.ts';

/** Whether the workspace has any file. Nothing until that is known. */
export function useHasFiles(enabled = true): boolean | undefined {
  const { data } = useQuery({
    queryKey: ['files', 'any'],
    queryFn: () => searches.query({ body: { limit: 0, fresh: freshIds() } }),
    // Once there are files, it is not worth asking again.
    enabled: ({ state }) => enabled && !state.data?.total,
  });
  return data && data.total > 0;
}
