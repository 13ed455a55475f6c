import { NativeSelect } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Permission } from '../../../shared/contract/fields.ts';
import { usePeople } from '../api/people.ts';
import { same } from '../model/fields.ts';

/** What a field without permissions has. */
export const SHOWN_TO_ALL: Permission[] = [{ subject: 'everyone', allow: ['show'] }];

const [ADMINS, CUSTOM] = ['admins', 'custom'];

/** Everyone sees the field, and this subject edits it, in the files that they may write to. */
export function editedBy(subject: string): Permission[] {
  if (subject === ADMINS) return SHOWN_TO_ALL;
  if (subject === 'everyone') return [{ subject, allow: ['show', 'write', 'edit', 'append'] }];
  return [...SHOWN_TO_ALL, { subject, allow: ['write', 'edit', 'append'] }];
}

interface EditorsSelectProps {
  permissions: Permission[] | undefined;
  onChange(permissions: Permission[]): void;
}

/** The usual answers to who may edit a field. The table of permissions has all the others. */
export function EditorsSelect({ permissions = SHOWN_TO_ALL, onChange }: EditorsSelectProps): ReactNode {
  const groups = [...usePeople()].filter(([subject]) => subject.startsWith('group:'));
  const choices = [
    { value: 'everyone', label: 'Everyone who may write to the file' },
    ...groups.map(([value, name]) => ({ value, label: `Only the group ${name}` })),
    { value: ADMINS, label: 'Only admins and automations' },
  ];
  const chosen = choices.find(({ value }) => same(editedBy(value), permissions));
  // Each answer shows the field to everyone, and must not lay open one that was hidden.
  const isHidden =
    !permissions.some(({ subject, allow }) => subject === 'everyone' && allow?.includes('show')) ||
    permissions.some(({ deny }) => deny?.includes('show'));
  return (
    <NativeSelect
      label="Who may edit it"
      disabled={isHidden}
      data={chosen ? choices : [...choices, { value: CUSTOM, label: 'As the permissions below say' }]}
      value={chosen?.value ?? CUSTOM}
      onChange={({ target }) => onChange(editedBy(target.value))}
    />
  );
}
