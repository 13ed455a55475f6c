import { Button, Checkbox, NativeSelect, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import type { FieldDefinition, FieldTypeName, PartDefinition } from '../../../shared/contract/fields.ts';
import { useWorkspace } from '../api/workspace.ts';
import { openDialog } from '../ui/dialogs.tsx';
import { Notice } from '../ui/notice.tsx';
import { Section } from '../ui/page.tsx';
import { NumberSetting, TextSetting } from '../values/settings.tsx';
import { ConvertDialog } from './convert-dialog.tsx';
import type { Draft } from './draft.ts';
import { EditorsSelect } from './editors-select.tsx';
import { PartsEditor } from './parts-editor.tsx';
import { PermissionsEditor } from './permissions-editor.tsx';
import { newField, TYPE_CHOICES, TypeRules } from './type-rules.tsx';
import { categoriesWith } from './uses.tsx';

const SWITCHES = {
  multiple: 'Holds several values',
  filterable: 'Offered as a facet in search',
  fromObject: "Filled from the object's metadata or tag of the same name",
  mirrorToTag: 'Copied to an object tag',
  boundToContent: "Void when the file's content changes, as a signature always is",
};

/** Keeps what every type has, and drops the rules of the old one. */
function retyped(field: FieldDefinition, type: FieldTypeName): FieldDefinition {
  const { key, name, description, multiple, maxItems, filterable, fromObject, mirrorToTag, permissions } =
    field;
  return {
    ...newField({ key, name }, type),
    description,
    multiple,
    maxItems,
    filterable,
    fromObject,
    mirrorToTag,
    boundToContent: field.boundToContent,
    permissions,
  };
}

interface FieldFormProps {
  draft: Draft;
  field: FieldDefinition;
  onChange(field: FieldDefinition): void;
}

export function FieldForm({ draft, field, onChange }: FieldFormProps): ReactNode {
  const live = useWorkspace().fields.get(field.key);
  const change = (changes: Partial<FieldDefinition>): void => {
    const next = { ...field, ...changes } as FieldDefinition;
    onChange(next.multiple ? next : { ...next, maxItems: undefined });
  };
  return (
    <>
      {categoriesWith(draft, field.key).length === 0 && (
        <Notice tone="warn">No category has this field, so no file will show it. Add it to one.</Notice>
      )}
      <div className="columns">
        <TextSetting label="Name" value={field.name} onChange={(name = '') => change({ name })} />
        <NativeSelect
          label="Type"
          description={live && 'A field in force keeps its type.'}
          disabled={live?.type === field.type}
          data={TYPE_CHOICES}
          value={field.type}
          onChange={({ target }) => onChange(retyped(field, target.value as FieldTypeName))}
        />
        <TextSetting
          label="Description"
          value={field.description}
          onChange={(description) => change({ description })}
        />
        <EditorsSelect permissions={field.permissions} onChange={(permissions) => change({ permissions })} />
        <TypeRules field={field} onChange={onChange} />
      </div>
      {field.type === 'record' && (
        <Section title="Parts">
          <PartsEditor
            noun="part"
            parts={field.fields}
            onChange={(parts) => onChange({ ...field, fields: parts as PartDefinition[] })}
          />
        </Section>
      )}
      <Stack gap="xs">
        {(Object.keys(SWITCHES) as (keyof typeof SWITCHES)[]).map((name) => (
          <Checkbox
            key={name}
            label={SWITCHES[name]}
            checked={field[name] ?? false}
            onChange={({ target }) => change({ [name]: target.checked || undefined })}
          />
        ))}
      </Stack>
      {field.multiple && (
        <NumberSetting
          label="Most values"
          value={field.maxItems}
          onChange={(maxItems) => change({ maxItems })}
        />
      )}
      <Section title="Permissions" about="A deny beats any allow. Admins may do everything.">
        <PermissionsEditor
          permissions={field.permissions}
          multiple={field.multiple}
          onChange={(permissions) => change({ permissions })}
        />
      </Section>
      {live && (
        <Button variant="default" w="fit-content" onClick={() => openDialog(<ConvertDialog field={live} />)}>
          Copy its values to another field…
        </Button>
      )}
    </>
  );
}
