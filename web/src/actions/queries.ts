import { useQuery } from '@tanstack/react-query';
import type { Action } from '../../../shared/contract/automations.ts';
import type { File } from '../../../shared/contract/files.ts';
import { api } from '../api/client.ts';
import { queryClient } from '../api/queries.ts';

/** Only so many of the chosen files are asked about. The API checks every one when the action runs. */
const ASKED = 20;

async function offeredFor(file: File | undefined): Promise<Action[]> {
  const { items } = await queryClient.fetchQuery({
    queryKey: ['automations', 'actions', file?.id, file?.version],
    queryFn: () => api.automations.actions({ query: { file: file?.id } }),
  });
  return items;
}

export function useActions(files: File[]): Action[] {
  const asked = files.length > 0 ? files.slice(0, ASKED) : [undefined];
  const ids = asked.map((file) => file?.id).join();
  const { data: offers = [] } = useQuery({
    queryKey: ['automations', 'offers', ids, asked.map((file) => file?.version)],
    queryFn: () => Promise.all(asked.map(offeredFor)),
    // An open menu must not empty itself because one of its files has been edited.
    placeholderData: (last, lastQuery) => (lastQuery?.queryKey[2] === ids ? last : undefined),
  });
  return (offers[0] ?? [])
    .filter(({ key }) => offers.every((offer) => offer.some((action) => action.key === key)))
    .filter(({ requireFiles }) => files.length > 0 || !requireFiles);
}
