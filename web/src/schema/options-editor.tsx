import { Button, Group, Input, Stack, Textarea, TextInput } from '@mantine/core';
import { IconX } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import type { Option } from '../../../shared/contract/fields.ts';
import { IconButton } from '../ui/page.tsx';
import { Sortable } from '../ui/sortable.tsx';

function keyOf(option: Option): string {
  return typeof option === 'string' ? option : option.key;
}

function labelOf(option: Option): string {
  return typeof option === 'string' ? option : (option.label ?? '');
}

const SHOWN = 200;

/** Files store an option's key, so a new label changes no file. */
export function OptionsEditor({
  options,
  onChange,
}: {
  options: Option[];
  onChange(options: Option[]): void;
}): ReactNode {
  const [typed, setTyped] = useState('');
  const [shown, setShown] = useState(SHOWN);
  const add = (): void => {
    const lines = new Set(typed.split('\n').map((line) => line.trim()));
    const added = [...lines].filter((line) => line && !options.some((option) => keyOf(option) === line));
    onChange([...options, ...added]);
    setTyped('');
  };
  const row = (option: Option, handle: ReactNode, index: number): ReactNode => {
    const key = keyOf(option);
    return (
      <Group gap={4} wrap="nowrap">
        {handle}
        <TextInput
          className="grow"
          aria-label={`Label of ${key}`}
          placeholder={key}
          value={labelOf(option)}
          onChange={({ target }) => onChange(options.with(index, { key, label: target.value || undefined }))}
        />
        <code className="dim clip grow">{key}</code>
        <IconButton small label={`Remove ${key}`} onClick={() => onChange(options.toSpliced(index, 1))}>
          <IconX />
        </IconButton>
      </Group>
    );
  };
  return (
    <Input.Wrapper className="wide" label="Options" labelElement="div">
      <Stack gap={4}>
        <Sortable
          items={options.slice(0, shown)}
          nameOf={keyOf}
          onReorder={(first) => onChange([...first, ...options.slice(shown)])}
        >
          {row}
        </Sortable>
        {options.length > shown && (
          <Button variant="default" onClick={() => setShown(shown + SHOWN)}>
            Show more of {options.length}
          </Button>
        )}
        <Group gap={4} align="flex-start">
          <Textarea
            className="grow"
            aria-label="New option"
            placeholder="Type an option and press Enter, or paste one per line"
            autosize
            maxRows={6}
            value={typed}
            onChange={({ target }) => setTyped(target.value)}
            onKeyDown={(event) => {
              if (event.key !== 'Enter' || event.shiftKey) return;
              event.preventDefault();
              add();
            }}
          />
          <Button variant="default" disabled={!typed.trim()} onClick={add}>
            Add
          </Button>
        </Group>
      </Stack>
    </Input.Wrapper>
  );
}
