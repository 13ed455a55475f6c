import { createContext, use } from 'react';
import type { AccessLevel } from '../../../shared/contract/access.ts';
import type { FieldDefinition } from '../../../shared/contract/fields.ts';
import type { AnswerOf, Api } from './client.ts';

/** What every screen needs: who is signed in, and the settings and schema as they see them. */
export interface Workspace {
  me: AnswerOf<Api['users']['me']>;
  settings: AnswerOf<Api['system']['getSettings']>;
  schema: AnswerOf<Api['schema']['get']>;
  fields: ReadonlyMap<string, FieldDefinition>;
}

export interface Place {
  share: string;
  path: string;
}

export const WorkspaceContext = createContext<Workspace | undefined>(undefined);

export function useWorkspace(): Workspace {
  return use(WorkspaceContext) as Workspace;
}

const RANK: Record<AccessLevel, number> = { read: 0, write: 1, admin: 2 };

/** Decides only what is offered. The API decides what is allowed. */
export function hasAccess(me: Workspace['me'], access: AccessLevel, { share, path }: Place): boolean {
  const covers = (granted: string): boolean =>
    granted === path || ((granted === '' || granted.endsWith('/')) && path.startsWith(granted));
  return (
    me.admin ||
    me.grants.some(
      (grant) => grant.share === share && covers(grant.path) && RANK[grant.access] >= RANK[access],
    )
  );
}
