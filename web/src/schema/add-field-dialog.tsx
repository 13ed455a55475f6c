import { Checkbox, NativeSelect, TagsInput, Text, TextInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import type { FieldDefinition, FieldTypeName } from '../../../shared/contract/fields.ts';
import type { CategoryDefinition } from '../../../shared/contract/schema.ts';
import { refresh } from '../api/queries.ts';
import type { Place } from '../api/workspace.ts';
import { FormDialog } from '../ui/dialog.tsx';
import { words } from '../ui/format.ts';
import { useForm } from '../ui/forms.tsx';
import { addField } from './add-field.ts';
import { EditorsSelect, editedBy } from './editors-select.tsx';
import { ExtractionSelect } from './extraction-select.tsx';
import { newField, TYPE_CHOICES } from './type-rules.tsx';

const TAGS = 'tags';

/** A record needs its parts, which the Schema screen has room for. */
const KINDS = TYPE_CHOICES.filter(({ value }) => value !== 'record').toSpliced(2, 0, {
  value: TAGS,
  label: 'Tags',
});

/** These have few values that recur, so they make a facet. */
const FACETS = [TAGS, 'select', 'boolean', 'delegate'];

interface AddFieldDialogProps {
  folder: Place;
  category: CategoryDefinition | undefined;
  onAdded(key: string): void;
}

export function AddFieldDialog({ folder, category, onAdded }: AddFieldDialogProps): ReactNode {
  const [form, change] = useForm({ name: '', kind: 'string', options: [] as string[], multiple: false });
  const [permissions, setPermissions] = useState(editedBy('everyone'));
  const [extracted, setExtracted] = useState<string>();
  const { name, kind, options, multiple } = form;
  const takesSeveral = kind === 'select' || kind === 'delegate';
  const field = {
    ...newField({ key: 'new', name }, kind === TAGS ? 'string' : (kind as FieldTypeName)),
    ...(kind === 'select' && { options }),
    multiple: kind === TAGS || (takesSeveral && multiple) || undefined,
    filterable: FACETS.includes(kind) || undefined,
    permissions,
  } as FieldDefinition;
  const categoryName =
    category?.name ??
    (words(folder.path.split('/').at(-2) ?? folder.share)
      .trim()
      .slice(0, 200) ||
      'Files');

  const add = async (): Promise<void> => {
    const key = await addField({
      field,
      extracted,
      folder,
      category: category ? { key: category.key } : { name: categoryName },
    });
    await refresh('workspace');
    onAdded(key);
  };
  return (
    <FormDialog title="Add a field" action="Add" size="lg" changes={['files', 'draft']} onSubmit={add}>
      <div className="columns">
        <TextInput
          label="Name"
          required
          data-autofocus
          value={name}
          onChange={({ target }) => change({ name: target.value })}
        />
        <NativeSelect
          label="Type"
          data={KINDS}
          value={kind}
          onChange={({ target }) => {
            change({ kind: target.value });
            setExtracted(undefined);
          }}
        />
      </div>
      {kind === 'select' && (
        <TagsInput
          label="Options"
          description="A comma or Enter ends one."
          required={options.length === 0}
          splitChars={[',', '\n']}
          value={options}
          onChange={(next) => change({ options: next })}
        />
      )}
      {takesSeveral && (
        <Checkbox
          label="Holds several values"
          checked={multiple}
          onChange={({ target }) => change({ multiple: target.checked })}
        />
      )}
      <div className="columns">
        <EditorsSelect permissions={permissions} onChange={setPermissions} />
        <ExtractionSelect field={field} value={extracted} onChange={setExtracted} />
      </div>
      <Text c="dimmed">
        {category
          ? `Every file of the category ${categoryName} gets it at once.`
          : `Every file in this folder and below gets it at once, through a new category ${categoryName}.`}
      </Text>
    </FormDialog>
  );
}
