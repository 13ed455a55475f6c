import { List, Stack, Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { CategoryDefinition, CategoryField } from '../../../shared/contract/schema.ts';
import { api, everyPage } from '../api/client.ts';
import { useWorkspace } from '../api/workspace.ts';
import { count } from '../ui/format.ts';
import { Loaded } from '../ui/states.tsx';
import { type Collection, type Draft, findIn } from './draft.ts';

export function usesIn({ fields }: CategoryDefinition): CategoryField[] {
  return fields.map((entry) => (typeof entry === 'string' ? { field: entry } : entry));
}

export function categoriesWith(draft: Draft, key: string): CategoryDefinition[] {
  return draft.categories.filter((category) => usesIn(category).some(({ field }) => field === key));
}

/** Also finds the key inside templates and scripts, as a whole word. */
function mentions(definition: object, key: string): boolean {
  return JSON.stringify(definition)
    .split(/\\[nt]|[^\w-]/)
    .includes(key);
}

async function usesOfField(key: string): Promise<string[]> {
  const [{ total }, automations, views] = await Promise.all([
    api.search.query({ body: { filter: { [key]: { _nnull: true } }, limit: 0 } }),
    everyPage((query) => api.automations.list({ query })),
    everyPage((query) => api.views.list({ query })),
  ]);
  return [
    ...(total > 0
      ? [`${count(total, 'file')}. Their values are kept, and come back if the field is restored.`]
      : []),
    ...automations
      .filter(({ trigger, filter, steps }) => mentions([trigger, filter, steps], key))
      .map(({ name }) => `The automation "${name}"`),
    ...views.filter((view) => mentions(view, key)).map(({ name }) => `The view "${name}"`),
  ];
}

async function usesOfCategory(key: string): Promise<string[]> {
  const assignments = await everyPage((query) => api.categories.listAssignments({ query }));
  return assignments
    .filter(({ category }) => category === key)
    .map(({ share, path }) => `The folder ${share}/${path}`);
}

/** Where a field or category is used, for the moment before it is deleted. */
export function Uses({
  draft,
  collection,
  itemKey,
}: {
  draft: Draft;
  collection: Collection;
  itemKey: string;
}): ReactNode {
  const isLive = findIn(useWorkspace().schema, collection, itemKey) !== undefined;
  const isField = collection === 'fields';
  const uses = useQuery({
    queryKey: ['uses', collection, itemKey],
    gcTime: 0,
    queryFn: async () => [
      ...(isField ? categoriesWith(draft, itemKey).map(({ name }) => `The category "${name}"`) : []),
      ...(isLive ? await (isField ? usesOfField : usesOfCategory)(itemKey) : []),
    ],
  });
  return (
    <Stack gap="xs">
      <Text>It leaves the draft now, and the workspace when the draft is promoted.</Text>
      <Loaded query={uses} empty={<Text>Nothing uses it.</Text>}>
        {(lines) => (
          <div>
            It is used by:
            <List size="sm">
              {lines.map((line) => (
                <List.Item key={line}>{line}</List.Item>
              ))}
            </List>
          </div>
        )}
      </Loaded>
    </Stack>
  );
}
