import { Checkbox, Text, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { navigate } from 'wouter/use-browser-location';
import type { View } from '../../../shared/contract/views.ts';
import { api } from '../api/client.ts';
import { addressOf, type Browse, browseIn, COUNT, orderOf, selectionOf } from '../browse/browse.ts';
import { browseOf } from '../browse/views.ts';
import { FormDialog } from '../ui/dialog.tsx';
import { uniqueKeyFrom } from '../ui/format.ts';
import { useForm } from '../ui/forms.tsx';

function layoutOf({ mode, by }: Browse): View['layout'] {
  if (mode === 'board') return { type: mode, groupBy: by };
  return mode === 'gallery' || mode === 'list' ? { type: mode } : undefined;
}

export function ViewDialog({ browse, view }: { browse: Browse; view?: View }): ReactNode {
  const [form, change] = useForm({ name: view?.name ?? '', shared: view?.shared ?? false });
  const save = async (): Promise<void> => {
    const { sort, columns, mode, rows, rowFilter, sum, by, file } = browse;
    const rowsFrom = mode === 'table' ? rows : undefined;
    const body = {
      ...form,
      ...selectionOf(browse),
      sort: sort ? [sort] : undefined,
      collation: orderOf(browse).collation,
      columns,
      rowsFrom,
      rowFilter: rowsFrom ? rowFilter : undefined,
      chart: mode === 'chart' ? { field: sum === COUNT ? null : sum, groupBy: by } : undefined,
      layout: layoutOf(browse),
    };
    const saved = await api.views.put({ params: { key: view?.key ?? uniqueKeyFrom(form.name) }, body });
    navigate(addressOf({ ...browseOf(saved), file }));
  };
  return (
    <FormDialog
      title={view ? `Update ${view.name}` : 'Save as a view'}
      action="Save"
      changes={['views']}
      onSubmit={save}
    >
      <TextInput
        label="Name"
        required
        data-autofocus
        value={form.name}
        onChange={({ target }) => change({ name: target.value })}
      />
      <Checkbox
        label="Share it with everyone"
        description="Each sees only the files and fields that they may see."
        checked={form.shared}
        onChange={({ target }) => change({ shared: target.checked })}
      />
    </FormDialog>
  );
}

export function DeleteViewDialog({ view: { key, name } }: { view: View }): ReactNode {
  const remove = async (): Promise<void> => {
    await api.views.delete({ params: { key } });
    navigate(addressOf({ ...browseIn(location.search), view: undefined }));
  };
  return (
    <FormDialog
      title={`Delete the view ${name}?`}
      action="Delete"
      danger
      changes={['views']}
      onSubmit={remove}
    >
      <Text>No file is affected.</Text>
    </FormDialog>
  );
}
