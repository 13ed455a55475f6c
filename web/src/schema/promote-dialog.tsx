import { Anchor, Checkbox, Group, Stack, Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import type { SchemaChange, SchemaContent } from '../../../shared/contract/schema.ts';
import { api } from '../api/client.ts';
import { tell } from '../api/queries.ts';
import { entriesOf, isObject, same } from '../model/fields.ts';
import { FormDialog } from '../ui/dialog.tsx';
import { closeDialog } from '../ui/dialogs.tsx';
import { count, words } from '../ui/format.ts';
import { Notice, Refusal, Status } from '../ui/notice.tsx';
import { Loaded, Loading } from '../ui/states.tsx';
import { Warnings } from '../ui/warnings.tsx';
import { type DraftItem, findIn, settledDraft } from './draft.ts';

interface Comparison {
  live: SchemaContent;
  draft: SchemaContent & { version: number };
}

function changesIn({ live, draft }: Comparison): SchemaChange[] {
  return (['fields', 'categories'] as const).flatMap((collection) => {
    const keys = new Set([...draft[collection], ...live[collection]].map(({ key }) => key));
    return [...keys].flatMap((key): SchemaChange[] => {
      const [before, after] = [live, draft].map((content) => findIn(content, collection, key));
      if (same(before, after)) return [];
      return [{ collection, key, action: before ? (after ? 'updated' : 'deleted') : 'created' }];
    });
  });
}

function brief(value: unknown): string {
  if (Array.isArray(value)) return value.map(brief).join(', ');
  if (!isObject(value)) return String(value);
  return `(${Object.entries(value)
    .map(([name, part]) => `${name}: ${brief(part)}`)
    .join('; ')})`;
}

/** Each property that differs: what goes, and what comes. Of a list, only the entries that differ. */
function Differences({ before = {}, after = {} }: { before?: object; after?: object }): ReactNode {
  const [old, next] = [new Map(Object.entries(before)), new Map(Object.entries(after))];
  const names = [...new Set([...next.keys(), ...old.keys()])].filter(
    (name) => name !== 'key' && !same(old.get(name), next.get(name)),
  );
  const onlyIn = (one: unknown, other: unknown): string => {
    const others = new Set(entriesOf(other).map(brief));
    return brief(entriesOf(one).filter((entry) => !others.has(brief(entry))));
  };
  return names.map((name) => {
    const [removed, added] = [onlyIn(old.get(name), next.get(name)), onlyIn(next.get(name), old.get(name))];
    return (
      <Text key={name} c="dimmed" lineClamp={3}>
        {words(name)}: <del>{removed}</del> <ins>{added}</ins> {!removed && !added && 'in a new order'}
      </Text>
    );
  });
}

function Consequences({ change: { flagged = 0, usedBy = [] } }: { change: SchemaChange }): ReactNode {
  return (
    <>
      {flagged > 0 && (
        <Notice tone="warn">This would flag {count(flagged, 'file')}. No value is removed.</Notice>
      )}
      {usedBy.length > 0 && (
        <Notice tone="warn">
          Still used by: {usedBy.map(({ collection, key }) => `${key} (${collection})`).join(', ')}
        </Notice>
      )}
    </>
  );
}

function idOf({ collection, key }: SchemaChange): string {
  return `${collection}/${key}`;
}

export function PromoteDialog(): ReactNode {
  const [leftOut, setLeftOut] = useState<string[]>([]);
  const comparison = useQuery({
    queryKey: ['promotion'],
    gcTime: 0,
    refetchOnWindowFocus: false,
    queryFn: async (): Promise<Comparison> => ({ draft: await settledDraft(), live: await api.schema.get() }),
  });
  const { data } = comparison;
  const changes = data ? changesIn(data) : [];
  const chosen = changes.filter((change) => !leftOut.includes(idOf(change)));
  const keysIn = (name: string): string[] =>
    chosen.filter(({ collection }) => collection === name).map(({ key }) => key);
  const only =
    leftOut.length > 0 ? { fields: keysIn('fields'), categories: keysIn('categories') } : undefined;
  const differs =
    data && !same([data.live.fields, data.live.categories], [data.draft.fields, data.draft.categories]);
  const dryRun = useQuery({
    queryKey: ['promotion', data?.draft.version, only],
    gcTime: 0,
    enabled: differs === true,
    queryFn: () => api.schema.promote({ body: { dryRun: true, only } }),
  });

  const promote = async (): Promise<void> => {
    if ((await settledDraft()).version !== data?.draft.version) {
      await comparison.refetch();
      throw new Error('Someone has changed the draft meanwhile. Review it again.');
    }
    const { version } = await api.schema.promote({ body: { only } });
    tell(`Version ${version} of the schema is in force.`);
  };

  const row = ({ live, draft }: Comparison, change: SchemaChange): ReactNode => {
    const id = idOf(change);
    const [before, after] = [live, draft].map((content) => findIn(content, change.collection, change.key));
    const { name } = (after ?? before) as DraftItem;
    return (
      <Stack key={id} className="card" gap={4} p="xs">
        <Group gap="xs">
          <Checkbox
            aria-label={`Promote ${name}`}
            checked={!leftOut.includes(id)}
            onChange={({ target }) =>
              setLeftOut(target.checked ? leftOut.filter((other) => other !== id) : [...leftOut, id])
            }
          />
          <Anchor component={Link} href={`/schema/${id}`} fw={600} onClick={closeDialog}>
            {name}
          </Anchor>
          <span className="dim grow">{change.collection === 'fields' ? 'Field' : 'Category'}</span>
          <Status of={change.action} />
        </Group>
        {after && <Differences before={before} after={after} />}
        <Consequences change={dryRun.data?.changes.find((checked) => idOf(checked) === id) ?? change} />
      </Stack>
    );
  };

  return (
    <FormDialog
      title="Promote the draft"
      action="Promote"
      size="lg"
      disabled={!dryRun.isSuccess || (only !== undefined && chosen.length === 0)}
      changes={['workspace', 'draft', 'files', 'versions']}
      onSubmit={promote}
    >
      <Loaded query={comparison}>{(both) => changes.map((change) => row(both, change))}</Loaded>
      {data && changes.length === 0 && (
        <Text>{differs ? 'Only the order has changed.' : 'The draft has no changes.'}</Text>
      )}
      {dryRun.isLoading && <Loading />}
      <Warnings warnings={dryRun.data?.warnings} confirm />
      <Refusal error={dryRun.error} />
    </FormDialog>
  );
}
