import type { UseQueryResult } from '@tanstack/react-query';
import type { Automation } from '../../../shared/contract/automations.ts';
import { api } from '../api/client.ts';
import { useList } from '../api/queries.ts';
import { useWorkspace } from '../api/workspace.ts';

/** Only admins may list them. For anyone else there are none. */
export function useAutomations(): UseQueryResult<Automation[]> {
  const { admin } = useWorkspace().me;
  return useList(['automations', 'list'], async (query) =>
    admin ? api.automations.list({ query }) : { items: [], nextCursor: null },
  );
}

export function useSecrets(): UseQueryResult<{ key: string; updatedAt: string }[]> {
  return useList(['secrets'], (query) => api.secrets.list({ query }));
}
