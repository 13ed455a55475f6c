import { Button, Stack, UnstyledButton } from '@mantine/core';
import { IconChevronDown, IconChevronRight, IconPlus, IconX } from '@tabler/icons-react';
import { type ComponentType, type ReactNode, useState } from 'react';
import { entriesOf } from '../../model/fields.ts';
import { IconButton } from '../../ui/page.tsx';
import { Sortable } from '../../ui/sortable.tsx';
import { ValueView } from '../value-view.tsx';
import type { EditorProps } from './editor.ts';

interface ListProps extends EditorProps {
  Entry: ComponentType<EditorProps>;
}

/** The entries of a multiple field, to edit, reorder, add and remove. A record's row folds into a summary. */
export function ListEditor({ Entry, field, label, value, onChange }: ListProps): ReactNode {
  const entries = entriesOf(value);
  const [open, setOpen] = useState<number>();
  const isRecord = field.type === 'record';
  const rearrange = (next: unknown[]): void => {
    setOpen(undefined);
    onChange(next);
  };

  const row = (entry: unknown, handle: ReactNode, index: number): ReactNode => {
    const name = `${label} ${index + 1}`;
    const isOpen = open === index;
    const editor = (
      <Entry
        field={{ ...field, multiple: false }}
        label={name}
        autoFocus={isOpen}
        value={entry}
        onChange={(next) => onChange(entries.with(index, next))}
      />
    );
    const summary = (
      <UnstyledButton
        className="entry grow"
        fz="sm"
        aria-expanded={isOpen}
        onClick={() => setOpen(isOpen ? undefined : index)}
      >
        {isOpen ? <IconChevronDown /> : <IconChevronRight />}
        <span className="clip">
          <ValueView field={field} value={entry} unset="New row" />
        </span>
      </UnstyledButton>
    );
    return (
      <div className={isRecord ? 'record-row' : undefined}>
        <div className="entry">
          {isRecord ? summary : <div className="grow">{editor}</div>}
          {entries.length > 1 && handle}
          <IconButton small label={`Remove ${name}`} onClick={() => rearrange(entries.toSpliced(index, 1))}>
            <IconX />
          </IconButton>
        </div>
        {isRecord && isOpen && editor}
      </div>
    );
  };

  return (
    <Stack gap={4}>
      <Sortable items={entries} nameOf={(_, index) => `${label} ${index + 1}`} onReorder={rearrange}>
        {row}
      </Sortable>
      {entries.length < (field.maxItems ?? Number.POSITIVE_INFINITY) && (
        <Button
          variant="subtle"
          size="compact-xs"
          w="fit-content"
          aria-label={`Add to ${label}`}
          leftSection={<IconPlus />}
          onClick={() => {
            setOpen(entries.length);
            onChange([...entries, undefined]);
          }}
        >
          Add
        </Button>
      )}
    </Stack>
  );
}
