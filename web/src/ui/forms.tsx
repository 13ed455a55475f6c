import { Select, Text, TextInput } from '@mantine/core';
import { IconPencil, IconTrash } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { everyPage, type LoadPage } from '../api/client.ts';
import { nameOf, usePeople } from '../api/people.ts';
import { FormDialog } from './dialog.tsx';
import { openDialog } from './dialogs.tsx';
import { keyFrom } from './format.ts';
import { IconButton } from './page.tsx';

/** An object being edited, and a function that changes some of its properties. */
export function useForm<T extends object>(initial: T): [T, (changes: Partial<T>) => void] {
  const [form, setForm] = useState(initial);
  return [form, (changes) => setForm((current) => ({ ...current, ...changes }))];
}

export interface Naming {
  name: string;
  key: string;
}

interface NameAndKeyProps {
  value: Naming;
  /** The thing exists, so its key cannot change. */
  fixed?: boolean;
  onChange(naming: Naming): void;
}

/** A name, and a key that follows it until it is typed itself. */
export function NameAndKey({ value: { name, key }, fixed, onChange }: NameAndKeyProps): ReactNode {
  const follows = !fixed && key === keyFrom(name);
  return (
    <div className="columns">
      <TextInput
        label="Name"
        required
        data-autofocus
        value={name}
        onChange={({ target }) =>
          onChange({ name: target.value, key: follows ? keyFrom(target.value) : key })
        }
      />
      <TextInput
        label="Key"
        description={fixed ? undefined : 'For the API and templates. It cannot change later.'}
        required
        disabled={fixed}
        value={key}
        onChange={({ target }) => onChange({ name, key: target.value })}
      />
    </div>
  );
}

/** A PUT replaces, so something new must not take a key that is in use. */
export function requireFreeKey(key: string, taken: { key: string }[]): void {
  if (taken.some((item) => item.key === key)) throw new Error(`The key "${key}" is taken. Choose another.`);
}

/** Asks the API, because the list on the screen may be old, or not loaded at all. */
export async function requireUnlisted(key: string, list: LoadPage<{ key: string }>): Promise<void> {
  requireFreeKey(key, await everyPage(list));
}

interface SubjectSelectProps {
  label?: string;
  value: string | null;
  onChange(subject: string): void;
}

export function SubjectSelect({ label, value, onChange }: SubjectSelectProps): ReactNode {
  const people = usePeople();
  const subjects = new Set(['everyone', ...people.keys(), ...(value ? [value] : [])]);
  return (
    <Select
      label={label}
      aria-label={label ?? 'Who'}
      placeholder="A person or a group"
      searchable
      required
      allowDeselect={false}
      data={[...subjects].map((subject) => ({
        value: subject,
        label: `${nameOf(people, subject)}${subject.startsWith('group:') ? ' (group)' : ''}`,
      }))}
      value={value}
      onChange={(subject) => subject && onChange(subject)}
    />
  );
}

interface DeleteButtonProps {
  name: string;
  verb?: string;
  /** What follows from it. */
  children: ReactNode;
  changes: string[];
  onDelete(): Promise<unknown>;
}

export function DeleteButton({
  name,
  verb = 'Delete',
  children,
  changes,
  onDelete,
}: DeleteButtonProps): ReactNode {
  const dialog = (
    <FormDialog title={`${verb} ${name}?`} action={verb} danger changes={changes} onSubmit={onDelete}>
      <Text component="div">{children}</Text>
    </FormDialog>
  );
  return (
    <IconButton small label={`${verb} ${name}`} onClick={() => openDialog(dialog)}>
      <IconTrash />
    </IconButton>
  );
}

export function EditButton({ name, dialog }: { name: string; dialog: ReactNode }): ReactNode {
  return (
    <IconButton small label={`Edit ${name}`} onClick={() => openDialog(dialog)}>
      <IconPencil />
    </IconButton>
  );
}
