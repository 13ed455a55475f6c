import { Button, Group, Stack, Text } from '@mantine/core';
import { useHotkeys } from '@mantine/hooks';
import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import type { FileSchema } from '../../../shared/contract/categories.ts';
import type { File } from '../../../shared/contract/files.ts';
import { faultsOf } from '../api/client.ts';
import { refresh } from '../api/queries.ts';
import { useWorkspace } from '../api/workspace.ts';
import { without } from '../model/fields.ts';
import { count } from '../ui/format.ts';
import { useLeaveGuard } from '../ui/leaving.tsx';
import { Refusal } from '../ui/notice.tsx';
import { Attributes } from './attributes.tsx';
import { type Edit, type Edits, isChanged, isInConflict, saveEdits } from './edits.ts';
import { FieldRow } from './field-row.tsx';
import { dismissal, FlagNotice, takings } from './flags.tsx';
import { slotsOf } from './slots.ts';
import { SuggestionNotice, useSuggestions } from './suggestions.tsx';

export function FieldsForm({ file, schema }: { file: File; schema: FileSchema }): ReactNode {
  const { fields } = useWorkspace();
  const [edits, setEdits] = useState<Edits>({});
  const slots = slotsOf(file, schema, fields);
  const changed = Object.keys(edits).filter((key) => isChanged(edits[key] as Edit));
  const hasConflict = Object.entries(edits).some(([key, edit]) => isInConflict(file, key, edit));
  const mayWrite = schema.access !== 'read';
  const suggestions = useSuggestions(file);
  const suggestionFor = (key: string) => suggestions.find(({ field }) => field === key);
  const suggested = slots.filter(({ field, mode }) => mode === 'set' && suggestionFor(field.key));

  const save = useMutation({
    mutationFn: (sent: Edits) => saveEdits(file, sent),
    onSuccess(saved, sent) {
      // What was typed while the request was under way stays, as an edit of what was saved.
      const later = (now: Edits): [string, Edit][] =>
        Object.entries(now)
          .filter(([key, edit]) => edit !== sent[key])
          .map(([key, edit]) => [key, key in sent ? { ...edit, base: saved.fields[key] } : edit]);
      setEdits((now) => Object.fromEntries(later(now)));
      void refresh('files');
    },
  });
  const submit = (): void => {
    if (changed.length > 0 && !hasConflict && !save.isPending) save.mutate(edits);
  };
  const discard = (): void => {
    setEdits({});
    save.reset();
  };
  useHotkeys([['mod+s', submit]], []);
  useLeaveGuard(
    changed.length > 0,
    (to) => to.pathname !== '/files' || to.searchParams.get('file') !== file.id,
  );

  const faults = faultsOf(save.error);
  const faultOf = (key: string): string | undefined =>
    edits[key] === save.variables?.[key] ? faults.find(({ field }) => field === key)?.detail : undefined;
  const isExplained =
    faults.length > 0 && faults.every(({ field }) => slots.some((slot) => slot.field.key === field));

  return (
    <form
      className="fields-form"
      noValidate
      onSubmit={(event) => {
        event.preventDefault();
        submit();
      }}
    >
      <Stack gap="sm" p="md" className="fields">
        {file.flags
          .filter(({ field }) => field === undefined)
          .map((flag, index) => (
            <FlagNotice
              key={index}
              flag={flag}
              fix={mayWrite ? dismissal(file, flag) : undefined}
              offers={mayWrite ? takings(file, flag) : []}
            />
          ))}
        {slots.length === 0 && <Text c="dimmed">No category gives this {file.kind} any fields.</Text>}
        {slots.map((slot) => {
          const { key } = slot.field;
          const suggestion = suggested.includes(slot) && suggestionFor(key);
          return (
            <FieldRow
              key={key}
              file={file}
              slot={slot}
              edit={edits[key]}
              fault={faultOf(key)}
              mayWrite={mayWrite}
              onEdit={(edit) => setEdits((now) => (edit ? { ...now, [key]: edit } : without(now, key)))}
            >
              {suggestion && (
                <SuggestionNotice
                  file={file}
                  field={slot.field}
                  suggestion={suggestion}
                  isNext={slot === suggested[0]}
                />
              )}
            </FieldRow>
          );
        })}
        <Attributes file={file} mayWrite={mayWrite} />
      </Stack>
      {changed.length > 0 && (
        <Stack className="save-bar" gap={6}>
          {!isExplained && !hasConflict && save.variables === edits && <Refusal error={save.error} />}
          <Group gap="xs" wrap="nowrap">
            <Text className="grow" role="status" lineClamp={2}>
              <b>{count(changed.length, 'unsaved change')}:</b>{' '}
              {changed.map((key) => fields.get(key)?.name ?? key).join(', ')}
              {isExplained && (
                <Text span c="var(--bad)">
                  . Not saved: see the fields in red.
                </Text>
              )}
              {hasConflict && (
                <Text span c="var(--bad)">
                  . Someone else has edited this too.
                </Text>
              )}
            </Text>
            <Button variant="default" onClick={discard}>
              Discard
            </Button>
            <Button type="submit" disabled={hasConflict} loading={save.isPending}>
              Save
            </Button>
          </Group>
        </Stack>
      )}
    </form>
  );
}
