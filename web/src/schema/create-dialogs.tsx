import { MultiSelect, NativeSelect } from '@mantine/core';
import type { ReactNode } from 'react';
import { navigate } from 'wouter/use-browser-location';
import type { FieldTypeName } from '../../../shared/contract/fields.ts';
import { api } from '../api/client.ts';
import { choicesOf } from '../model/fields.ts';
import { FormDialog } from '../ui/dialog.tsx';
import { NameAndKey, requireFreeKey, useForm } from '../ui/forms.tsx';
import { type Collection, type Draft, type DraftItem, editDraft, putItem, settledDraft } from './draft.ts';
import { EditorsSelect, editedBy } from './editors-select.tsx';
import { newField, TYPE_CHOICES } from './type-rules.tsx';

export function CreateDialog({ draft, collection }: { draft: Draft; collection: Collection }): ReactNode {
  const isField = collection === 'fields';
  const [form, change] = useForm({
    name: '',
    key: '',
    type: 'string' as FieldTypeName,
    categories: [] as string[],
    permissions: editedBy('everyone'),
  });
  const create = async (): Promise<void> => {
    const { name, key, type, permissions } = form;
    const latest = await settledDraft();
    requireFreeKey(key, latest[collection]);
    await editDraft(() =>
      putItem(
        collection,
        isField ? { ...newField({ key, name }, type), permissions } : { key, name, fields: [] },
      ),
    );
    for (const category of latest.categories.filter((candidate) => form.categories.includes(candidate.key))) {
      await editDraft(() => putItem('categories', { ...category, fields: [...category.fields, key] }));
    }
    navigate(`/schema/${collection}/${key}`);
  };
  return (
    <FormDialog title={isField ? 'New field' : 'New category'} action="Create" size="lg" onSubmit={create}>
      <NameAndKey value={form} onChange={change} />
      {isField && (
        <div className="columns">
          <NativeSelect
            label="Type"
            data={TYPE_CHOICES}
            value={form.type}
            onChange={({ target }) => change({ type: target.value as FieldTypeName })}
          />
          <MultiSelect
            label="Add to categories"
            searchable
            data={choicesOf(draft.categories)}
            value={form.categories}
            onChange={(categories) => change({ categories })}
          />
          <EditorsSelect permissions={form.permissions} onChange={(permissions) => change({ permissions })} />
        </div>
      )}
    </FormDialog>
  );
}

export function DuplicateDialog({
  collection,
  item,
}: {
  collection: Collection;
  item: DraftItem;
}): ReactNode {
  const [body, change] = useForm({ name: `${item.name} copy`, key: `${item.key}_copy` });
  const duplicate = collection === 'fields' ? api.schema.duplicateField : api.schema.duplicateCategory;
  const submit = async (): Promise<void> => {
    await editDraft(() => duplicate({ params: { key: item.key }, body }));
    navigate(`/schema/${collection}/${body.key}`);
  };
  return (
    <FormDialog title={`Duplicate ${item.name}`} action="Duplicate" size="lg" onSubmit={submit}>
      <NameAndKey value={body} onChange={change} />
    </FormDialog>
  );
}
