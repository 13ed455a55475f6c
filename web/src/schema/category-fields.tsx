import { Checkbox, Group, MultiSelect, NativeSelect, Select, Stack } from '@mantine/core';
import { IconAdjustments, IconX } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import type { FieldDefinition, Precision } from '../../../shared/contract/fields.ts';
import type { CategoryDefinition, CategoryField } from '../../../shared/contract/schema.ts';
import { choicesOf, including, isNumeric, optionsOf, without, withoutBlanks } from '../model/fields.ts';
import { IconButton } from '../ui/page.tsx';
import { Sortable } from '../ui/sortable.tsx';
import { LabelledEditor } from '../values/editors/value-editor.tsx';
import type { Draft } from './draft.ts';
import { ExtractionSelect } from './extraction-select.tsx';
import { PRECISION_CHOICES } from './type-rules.tsx';
import { usesIn } from './uses.tsx';

interface UseRulesProps {
  field: FieldDefinition;
  use: CategoryField;
  onChange(use: CategoryField): void;
}

/** What a category says about one of its fields. */
function UseRules({ field, use, onChange }: UseRulesProps): ReactNode {
  const [typedDefault, setTypedDefault] = useState(use.default);
  const bound = (end: 'min' | 'max', name: string): ReactNode => (
    <LabelledEditor
      field={{ key: end, name, type: isNumeric(field) ? 'number' : 'string' }}
      value={use[end]}
      onChange={(value) => onChange({ ...use, [end]: value })}
    />
  );
  return (
    <div className="columns">
      <LabelledEditor
        field={{ ...field, description: undefined }}
        label="Default"
        value={typedDefault}
        onChange={(value) => {
          setTypedDefault(value);
          onChange({ ...use, default: withoutBlanks(value) });
        }}
      />
      {field.type === 'select' && (
        <MultiSelect
          label="Options allowed here"
          placeholder={use.options ? undefined : 'All of them'}
          searchable
          limit={100}
          data={including(optionsOf(field), use.options ?? [])}
          value={use.options ?? []}
          onChange={(options) => onChange({ ...use, options: options.length > 0 ? options : undefined })}
        />
      )}
      {field.type === 'date' && (
        <NativeSelect
          label="Precision"
          data={[{ value: '', label: "The field's own" }, ...PRECISION_CHOICES]}
          value={use.precision ?? ''}
          onChange={({ target }) =>
            onChange({ ...use, precision: (target.value || undefined) as Precision | undefined })
          }
        />
      )}
      {(field.type === 'date' || isNumeric(field)) && (
        <>
          {bound('min', isNumeric(field) ? 'Least' : 'Earliest')}
          {bound('max', isNumeric(field) ? 'Most' : 'Latest')}
        </>
      )}
    </div>
  );
}

/** A field without rules is stored as its bare key. */
function compact(use: CategoryField): string | CategoryField {
  return Object.values(use).filter((rule) => rule !== undefined).length === 1 ? use.field : use;
}

interface CategoryFieldsProps {
  draft: Draft;
  category: CategoryDefinition;
  onChange(category: CategoryDefinition): void;
}

export function CategoryFields({ draft, category, onChange }: CategoryFieldsProps): ReactNode {
  const [open, setOpen] = useState<string>();
  const uses = usesIn(category);
  const fieldOf = (use: CategoryField): FieldDefinition =>
    draft.fields.find(({ key }) => key === use.field) ?? { key: use.field, name: use.field, type: 'string' };
  const withUses = (next: CategoryField[]): CategoryDefinition => ({
    ...category,
    fields: next.map(compact),
  });
  const extractWith = (key: string, name: string | undefined): CategoryDefinition['extract'] => {
    const extract = { ...without(category.extract ?? {}, key), ...(name && { [key]: name }) };
    return Object.keys(extract).length > 0 ? extract : undefined;
  };

  const row = (use: CategoryField, handle: ReactNode, index: number): ReactNode => {
    const field = fieldOf(use);
    const { key, name } = field;
    const extracted = category.extract?.[key];
    const change = (next: CategoryField): void => onChange(withUses(uses.with(index, next)));
    const remove = (): void =>
      onChange({
        ...withUses(uses.toSpliced(index, 1)),
        extract: extractWith(key, undefined),
        columns: category.columns?.filter((column) => column !== key),
      });
    return (
      <Stack className="list-row" gap="xs">
        <Group gap={6} className="category-field">
          {handle}
          <span className="clip grow">{name}</span>
          <ExtractionSelect
            inRow
            field={field}
            value={extracted}
            onChange={(next) => onChange({ ...category, extract: extractWith(key, next) })}
          />
          <Checkbox
            label="Required"
            aria-label={`${name} is required`}
            checked={use.required ?? false}
            onChange={({ target }) => change({ ...use, required: target.checked || undefined })}
          />
          <IconButton
            small
            label={`Default and limits of ${name}`}
            aria-expanded={open === key}
            onClick={() => setOpen(open === key ? undefined : key)}
          >
            <IconAdjustments />
          </IconButton>
          <IconButton small label={`Remove ${name}`} onClick={remove}>
            <IconX />
          </IconButton>
        </Group>
        {open === key && <UseRules field={field} use={use} onChange={change} />}
      </Stack>
    );
  };
  return (
    <Stack gap={4}>
      <Sortable
        items={uses}
        nameOf={(use) => fieldOf(use).name}
        onReorder={(next) => onChange(withUses(next))}
      >
        {row}
      </Sortable>
      <Select
        key={uses.length}
        aria-label="Add a field"
        placeholder="Add a field"
        searchable
        nothingFoundMessage="No other field has this name"
        data={choicesOf(draft.fields.filter(({ key }) => !uses.some(({ field }) => field === key)))}
        value={null}
        onChange={(field) => field && onChange(withUses([...uses, { field }]))}
      />
    </Stack>
  );
}
