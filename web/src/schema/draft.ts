import { type UseQueryResult, useQuery } from '@tanstack/react-query';
import { useEffect, useRef, useState } from 'react';
import type { FieldDefinition } from '../../../shared/contract/fields.ts';
import type { CategoryDefinition } from '../../../shared/contract/schema.ts';
import { type AnswerOf, type Api, api, hasStatus } from '../api/client.ts';
import { complain, queryClient } from '../api/queries.ts';
import { same } from '../model/fields.ts';

export type Draft = AnswerOf<Api['schema']['getDraft']>;
export type Collection = 'fields' | 'categories';
export type DraftItem = FieldDefinition | CategoryDefinition;

const DRAFT = ['draft'];
const SAVE_AFTER_MS = 400;

/** Edits go out one at a time, in the order in which they were made. */
let lastEdit: Promise<unknown> = Promise.resolve();

/** Each sends an edit that is waiting for the typing to pause. */
const unsent = new Set<() => void>();

/** The draft is shared, so it is looked at again every few seconds. */
export function useDraft(): UseQueryResult<Draft> {
  return useQuery({ queryKey: DRAFT, queryFn: () => api.schema.getDraft(), refetchInterval: 5000 });
}

export function editDraft(edit: () => Promise<Draft>): Promise<Draft> {
  for (const send of unsent) send();
  const edited = lastEdit.then(edit).then(async (draft) => {
    await queryClient.cancelQueries({ queryKey: DRAFT });
    queryClient.setQueryData(DRAFT, draft);
    return draft;
  });
  lastEdit = edited.catch(() => undefined);
  return edited;
}

/** The draft once every edit that was made here has reached it. */
export function settledDraft(): Promise<Draft> {
  return editDraft(() => api.schema.getDraft());
}

export function findIn(
  content: Pick<Draft, Collection>,
  collection: Collection,
  key: string,
): DraftItem | undefined {
  return content[collection].find((item) => item.key === key);
}

export function putItem(collection: Collection, item: DraftItem, ifMatch?: number): Promise<Draft> {
  const params = { key: item.key };
  return collection === 'fields'
    ? api.schema.putField({ params, body: item as FieldDefinition, ifMatch })
    : api.schema.putCategory({ params, body: item as CategoryDefinition, ifMatch });
}

/** Another admin's edit of something else is no obstacle. Their edit of this item is. */
async function putUnlessChanged(collection: Collection, item: DraftItem, base: DraftItem): Promise<Draft> {
  for (;;) {
    const draft = await api.schema.getDraft();
    if (!same(findIn(draft, collection, item.key), base)) {
      throw new Error('Someone else has changed this in the draft, so your last edit was not saved.');
    }
    try {
      return await putItem(collection, item, draft.version);
    } catch (error) {
      if (!hasStatus(error, 412)) throw error;
    }
  }
}

export interface AutoSaved<Item> {
  item: Item;
  isSaving: boolean;
  error: unknown;
  change(item: Item): void;
  /** Gives up what could not be saved. */
  revert(): void;
}

/** A field or category of the draft, saved as it is edited. */
export function useAutoSaved<Item extends DraftItem>(collection: Collection, stored: Item): AutoSaved<Item> {
  const [local, setLocal] = useState<{ item: Item; saved?: DraftItem; error?: unknown }>();
  const session = useRef({
    base: stored as DraftItem,
    isShown: true,
    cancel: () => {},
    send: () => {},
  }).current;
  // What was typed stays, trailing spaces and all, until the draft differs from what was saved from it.
  const current = local?.saved && !same(local.saved, stored) ? undefined : local;

  useEffect(() => {
    session.isShown = true;
    return () => {
      session.isShown = false;
      session.send();
    };
  }, [session]);

  const save = async (item: Item): Promise<void> => {
    const finish = (outcome: object): void =>
      setLocal((now) => (now?.item === item ? { item, ...outcome } : now));
    try {
      await editDraft(async () => {
        const draft = await putUnlessChanged(collection, item, session.base);
        session.base = findIn(draft, collection, item.key) ?? item;
        return draft;
      });
      finish({ saved: session.base });
    } catch (error) {
      finish({ error });
      if (!session.isShown) complain(error);
    }
  };

  const change = (item: Item): void => {
    if (!current) session.base = stored;
    setLocal({ item });
    session.cancel();
    const send = (): void => {
      if (unsent.delete(send)) void save(item);
    };
    unsent.add(send);
    Object.assign(session, { send, cancel: () => unsent.delete(send) });
    setTimeout(send, SAVE_AFTER_MS);
  };

  return {
    item: current?.item ?? stored,
    isSaving: current !== undefined && !current.saved && !current.error,
    error: current?.error,
    change,
    revert: () => setLocal(undefined),
  };
}
