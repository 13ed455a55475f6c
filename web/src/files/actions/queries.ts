import { useQueries } from '@tanstack/react-query';
import type { Action } from '../../../../shared/contract/automations.ts';
import type { File } from '../../../../shared/contract/files.ts';
import { api } from '../../api/client.ts';

/** Only so many of the chosen files are asked about. The API checks every one when the action runs. */
const ASKED = 20;

export function useActions(files: File[]): Action[] {
  const asked = files.length > 0 ? files.slice(0, ASKED) : [undefined];
  const answers = useQueries({
    queries: asked.map((file) => ({
      queryKey: ['automations', 'actions', file?.id, file?.version],
      queryFn: () => api.automations.actions({ query: { file: file?.id } }),
    })),
  });
  const offers = answers.map(({ data }) => data?.items ?? []);
  return (offers[0] ?? [])
    .filter(({ key }) => offers.every((offer) => offer.some((action) => action.key === key)))
    .filter(({ requireFiles }) => files.length > 0 || !requireFiles);
}
