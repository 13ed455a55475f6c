import { TagsInput } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { useWorkspace } from '../../api/workspace.ts';
import { freshIds } from '../../browse/queries.ts';
import { searches } from '../../browse/searches.ts';
import { entriesOf } from '../../model/fields.ts';
import { type EditorProps, inputProps } from './editor.ts';

const SHOWN = 8;

/** As many values as a facet lists. With more in use, the search has to narrow them. */
const FACET_LIMIT = 1000;

/** The values of a field among the files that the user may read, the most used first. */
function useValuesInUse(key: string, containing: string, enabled: boolean): string[] {
  const filter = containing ? { [key]: { _icontains: containing } } : {};
  const { data = [] } = useQuery({
    queryKey: ['files', 'values in use', key, containing],
    async queryFn() {
      const { facets } = await searches.query({
        body: { filter, facets: [key], limit: 0, fresh: freshIds() },
      });
      return (facets[key] ?? []).flatMap(({ value }) => (typeof value === 'string' ? [value] : []));
    },
    placeholderData: keepPreviousData,
    enabled,
  });
  return data;
}

/** Several short texts. A comma or Enter ends one. */
export function TagsEditor(props: EditorProps): ReactNode {
  const { field, value, onChange } = props;
  const isInSchema = useWorkspace().fields.has(field.key);
  const [isFocused, setFocused] = useState(false);
  const [typed, setTyped] = useState('');
  const [settled] = useDebouncedValue(typed.trim(), 200);
  const usual = useValuesInUse(field.key, '', isInSchema && isFocused);
  const rare = useValuesInUse(field.key, settled, isFocused && usual.length >= FACET_LIMIT - 1);
  return (
    <TagsInput
      {...inputProps(props)}
      withPillsReorder
      limit={SHOWN}
      maxTags={field.maxItems}
      splitChars={[',', '\n']}
      data={[...new Set([...usual, ...rare])]}
      value={entriesOf(value).map(String)}
      onFocus={() => setFocused(true)}
      onSearchChange={setTyped}
      onChange={onChange}
    />
  );
}
