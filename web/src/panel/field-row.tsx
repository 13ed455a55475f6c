import { Stack, Text } from '@mantine/core';
import { IconArrowBackUp, IconLock } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import type { File } from '../../../shared/contract/files.ts';
import type { Flag } from '../../../shared/contract/values.ts';
import { entriesOf, withoutBlanks } from '../model/fields.ts';
import { Tag } from '../ui/notice.tsx';
import { IconButton } from '../ui/page.tsx';
import { ValueEditor } from '../values/editors/value-editor.tsx';
import { ValueView } from '../values/value-view.tsx';
import { MaybeVoid, voidEntriesOf } from '../values/void.tsx';
import { Conflict } from './conflict.tsx';
import { type Edit, isChanged, isInConflict } from './edits.ts';
import { dismissal, type Fix, FlagNotice, renewal, takings } from './flags.tsx';
import { OriginLabel } from './origin.tsx';
import type { Slot } from './slots.ts';

const CLEARABLE = ['option_removed', 'out_of_range', 'not_in_schema', 'link_broken'];

interface FieldRowProps {
  file: File;
  slot: Slot;
  edit: Edit | undefined;
  /** Why the last save was refused, as far as it concerns this field. */
  fault: string | undefined;
  mayWrite: boolean;
  onEdit(edit: Edit | undefined): void;
  children: ReactNode;
}

export function FieldRow({ file, slot, edit, fault, mayWrite, onEdit, children }: FieldRowProps): ReactNode {
  const { field, mode, required } = slot;
  const stored = file.fields[field.key];
  const origin = file.origins[field.key];
  const appends = mode === 'append';
  const isEdited = edit !== undefined && isChanged(edit);
  // An edit that has changed nothing yet, such as a blank row, gives way to a newer value.
  const current = edit && (isEdited || appends || edit.base === stored) ? edit : undefined;
  const value = current ? current.value : appends ? undefined : stored;
  const change = (next: unknown): void =>
    onEdit({ base: current ? current.base : stored, value: next, appends });
  const isMissing = required && withoutBlanks(appends ? [stored, value] : value) === undefined;
  const flags = isEdited
    ? []
    : file.flags.filter((flag) => flag.field === field.key && flag.code !== 'required_missing');
  const mayClear = mayWrite && (mode === 'set' || mode === 'stray');
  const clear: Fix = { label: 'Clear', apply: () => change(undefined) };

  const voidEntries = voidEntriesOf(file, field);
  const fixFor = (flag: Flag): Fix | undefined => {
    if (flag.code === 'content_changed') return mayClear && mode === 'set' ? renewal(file, field) : undefined;
    if (mayClear && CLEARABLE.includes(flag.code)) return clear;
    return mayWrite ? dismissal(file, flag) : undefined;
  };

  const fixed = (entry: unknown, index = 0): ReactNode => (
    <div key={index} className="read-only" data-missing={isMissing || undefined}>
      <span className="grow">
        <MaybeVoid isVoid={voidEntries.includes(index)}>
          <ValueView field={field} value={entry} unset="Not set" />
        </MaybeVoid>
      </span>
      <IconLock className="dim" role="img" aria-label="Read-only" />
    </div>
  );
  const fixedEntries = entriesOf(appends ? stored : value);
  return (
    <Stack
      gap={3}
      role="group"
      aria-label={`${field.name} field`}
      className="field"
      data-edited={isEdited || undefined}
    >
      <div className="field-head">
        <span className="field-name" data-missing={isMissing || undefined}>
          {field.name}
          {required && <span aria-hidden> *</span>}
        </span>
        {mode === 'set' && !isEdited && voidEntries.length > 0 && <Tag tone="bad">Void</Tag>}
        {appends && <Tag>Add only</Tag>}
        {isEdited && (
          <IconButton small label={`Undo the change of ${field.name}`} onClick={() => onEdit(undefined)}>
            <IconArrowBackUp />
          </IconButton>
        )}
        {!isEdited && origin && <OriginLabel origin={origin} />}
      </div>
      {mode !== 'set' && (fixedEntries.length > 0 ? fixedEntries.map(fixed) : !appends && fixed(undefined))}
      {(mode === 'set' || appends) && (
        <ValueEditor
          field={field}
          label={field.name}
          value={value}
          invalid={isMissing || fault !== undefined}
          onChange={change}
        />
      )}
      {field.description && <Text c="dimmed">{field.description}</Text>}
      {(fault || isMissing) && (
        <Text c="var(--bad)" role={fault ? 'alert' : undefined}>
          {fault ?? 'A value is required.'}
        </Text>
      )}
      {edit && isInConflict(file, field.key, edit) && (
        <Conflict
          file={file}
          field={field}
          onKeepMine={() => onEdit({ ...edit, base: stored })}
          onTakeTheirs={() => onEdit(undefined)}
        />
      )}
      {flags.map((flag) => (
        <FlagNotice
          key={flag.code}
          flag={flag}
          fix={fixFor(flag)}
          offers={slot.mode === 'set' ? takings(file, flag) : []}
        />
      ))}
      {children}
    </Stack>
  );
}
