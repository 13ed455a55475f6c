import { Group, NativeSelect, Select, Stack } from '@mantine/core';
import { IconX } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import type { BulkRequest } from '../../../shared/contract/bulk.ts';
import type { FieldDefinition } from '../../../shared/contract/fields.ts';
import type { File } from '../../../shared/contract/files.ts';
import type { FieldChanges } from '../../../shared/contract/values.ts';
import { api } from '../api/client.ts';
import { useWorkspace } from '../api/workspace.ts';
import { freshIds, useFileSchema } from '../browse/queries.ts';
import { PreviewedJobDialog } from '../jobs/job-dialogs.tsx';
import { choicesOf, withoutBlanks } from '../model/fields.ts';
import { IconButton } from '../ui/page.tsx';
import { ValueEditor } from '../values/editors/value-editor.tsx';

const MODES = { set: 'Set to', fill: 'Fill where empty', clear: 'Clear', append: 'Add', remove: 'Remove' };

interface Line {
  field: FieldDefinition;
  mode: keyof typeof MODES;
  value?: unknown;
}

function changesOf(lines: Line[]): FieldChanges {
  const changes: FieldChanges = {};
  for (const { field, mode, value } of lines) {
    if (mode === 'clear') changes.clear = [...(changes.clear ?? []), field.key];
    else Object.assign(changes, { [mode]: { ...changes[mode], [field.key]: withoutBlanks(value) } });
  }
  return changes;
}

function LineEditor({
  line,
  onChange,
  onRemove,
}: {
  line: Line;
  onChange(line: Line): void;
  onRemove(): void;
}): ReactNode {
  const { field, mode, value } = line;
  const modes = Object.entries(MODES).slice(0, field.multiple ? undefined : 3);
  return (
    <Stack className="card" p="xs" gap={6}>
      <Group gap={6} wrap="nowrap">
        <b className="grow clip">{field.name}</b>
        <NativeSelect
          aria-label={`What to do with ${field.name}`}
          data={modes.map(([name, label]) => ({ value: name, label }))}
          value={mode}
          onChange={({ target }) => onChange({ ...line, mode: target.value as Line['mode'] })}
        />
        <IconButton label={`Leave ${field.name} as it is`} onClick={onRemove}>
          <IconX />
        </IconButton>
      </Group>
      {mode !== 'clear' && (
        <ValueEditor
          field={field}
          label={field.name}
          value={value}
          onChange={(next) => onChange({ ...line, value: next })}
        />
      )}
    </Stack>
  );
}

/** `sample` is one of the files. Its fields are offered first. */
export function BulkEditDialog({
  target,
  sample,
}: {
  target: BulkRequest;
  sample: File | undefined;
}): ReactNode {
  const { schema, fields } = useWorkspace();
  const [lines, setLines] = useState<Line[]>([]);
  const usual = Object.keys(useFileSchema(sample?.id).data?.properties ?? {}).flatMap(
    (key) => fields.get(key) ?? [],
  );
  const offered = [...new Set([...usual, ...schema.fields])].filter(
    ({ key }) => !lines.some(({ field }) => field.key === key),
  );
  const add = (key: string | null): void => {
    const field = fields.get(key ?? '');
    if (!field) return;
    const value = field.type === 'boolean' && !field.multiple ? false : undefined;
    // Setting a list would throw away what each file has in it.
    setLines([...lines, { field, mode: field.multiple ? 'append' : 'set', value }]);
  };
  return (
    <PreviewedJobDialog
      title="Edit fields"
      action="Apply"
      disabled={
        lines.length === 0 ||
        lines.some(({ mode, value }) => mode !== 'clear' && withoutBlanks(value) === undefined)
      }
      start={(dryRun) =>
        api.bulk.edit({ body: { ...target, ...changesOf(lines), fresh: freshIds(), dryRun } })
      }
    >
      {lines.map((line, index) => (
        <LineEditor
          key={line.field.key}
          line={line}
          onChange={(next) => setLines(lines.with(index, next))}
          onRemove={() => setLines(lines.toSpliced(index, 1))}
        />
      ))}
      <Select
        key={lines.length}
        aria-label="A field to change"
        placeholder="Choose a field to change"
        searchable
        data={choicesOf(offered)}
        value={null}
        onChange={add}
      />
    </PreviewedJobDialog>
  );
}
