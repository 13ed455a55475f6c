import { MultiSelect, Select } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import type { FieldOf } from '../../../../shared/contract/fields.ts';
import { api } from '../../api/client.ts';
import { usePeople } from '../../api/people.ts';
import { useFile } from '../../browse/queries.ts';
import { type Choice, entriesOf, including } from '../../model/fields.ts';
import { type EditorProps, inputProps } from './editor.ts';

/** A select may have 10,000 options. Typing narrows them. */
const SHOWN = 100;

export function ChoiceEditor(props: EditorProps & { choices: Choice[] }): ReactNode {
  const { field, label, value, choices, autoFocus, onChange } = props;
  const chosen = entriesOf(value).map(String);
  const shared = {
    ...inputProps(props),
    data: including(choices, chosen),
    searchable: true,
    limit: SHOWN,
    defaultDropdownOpened: autoFocus,
    nothingFoundMessage: 'Nothing matches',
  };
  if (field.multiple)
    return <MultiSelect {...shared} maxValues={field.maxItems} value={chosen} onChange={onChange} />;
  return (
    <Select
      {...shared}
      clearable
      allowDeselect={false}
      selectFirstOptionOnChange
      clearButtonProps={{ 'aria-label': `Clear ${label}` }}
      value={chosen[0] ?? null}
      onChange={(key) => onChange(key ?? undefined)}
    />
  );
}

export function PeopleEditor(props: EditorProps<FieldOf<'delegate'>>): ReactNode {
  const { subjects = 'both' } = props.field;
  const choices = [...usePeople()]
    .filter(([subject]) => subjects === 'both' || subject.startsWith(subjects.slice(0, -1)))
    .map(([value, name]) => ({ value, label: value.startsWith('group:') ? `${name} (group)` : name }));
  return <ChoiceEditor {...props} choices={[...choices, { value: 'all', label: 'Everyone' }]} />;
}

type FilePickerProps = Omit<EditorProps, 'field'> & { placeholder?: string };

/** Finds a file by any part of its path. */
export function FilePicker(props: FilePickerProps): ReactNode {
  const { label, value, onChange } = props;
  const id = typeof value === 'string' ? value : undefined;
  const chosen = useFile(id).data;
  const [typed, setTyped] = useState('');
  const [isOpen, setOpen] = useState(false);
  const [text] = useDebouncedValue(typed === chosen?.path ? '' : typed.trim(), 150);
  const found = useQuery({
    queryKey: ['files', 'picker', text],
    queryFn: () =>
      api.search.query({ body: { filter: text ? { $path: { _icontains: text } } : {}, limit: 20 } }),
    placeholderData: keepPreviousData,
    enabled: isOpen,
  });
  const others = (found.data?.items ?? []).filter((file) => file.id !== id);
  const choices = [...(chosen ? [chosen] : []), ...others].map((file) => ({
    value: file.id,
    label: file.path,
  }));
  return (
    <Select
      {...inputProps(props)}
      searchable
      clearable
      allowDeselect={false}
      clearButtonProps={{ 'aria-label': `Clear ${label}` }}
      placeholder={props.placeholder ?? 'Search for a file'}
      nothingFoundMessage={found.error?.message ?? (found.isFetching ? 'Searching…' : 'No file matches')}
      filter={({ options }) => options}
      data={including(choices, entriesOf(id))}
      value={id ?? null}
      onSearchChange={setTyped}
      onDropdownOpen={() => setOpen(true)}
      onChange={(next) => onChange(next ?? undefined)}
    />
  );
}
