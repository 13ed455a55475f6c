import { Button, Group, TextInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { CUSTOM_NAME, type Rule, type Template } from '../../../shared/contract/extraction.ts';
import { without } from '../model/fields.ts';
import { keyFrom } from '../ui/format.ts';
import { Section } from '../ui/page.tsx';
import { type Pointer, RuleRow } from './rule-row.tsx';

interface CustomRulesProps {
  custom: Template['custom'];
  pointer: Pointer;
  onChange(custom: Template['custom']): void;
}

export function CustomRules({ custom = {}, pointer, onChange }: CustomRulesProps): ReactNode {
  const [typed, setTyped] = useState('');
  const name = CUSTOM_NAME.test(typed) ? typed : keyFrom(typed);
  const canAdd = CUSTOM_NAME.test(name) && !Object.hasOwn(custom, name);
  const change = (key: string, rule: Rule | undefined): void => {
    const next = rule ? { ...custom, [key]: rule } : without(custom, key);
    onChange(Object.keys(next).length > 0 ? next : undefined);
  };
  const add = (): void => {
    if (!canAdd) return;
    change(name, { label: '' });
    pointer.aim({ group: 'custom', key: name, name });
    setTyped('');
  };
  return (
    <Section
      title="Other values"
      about="Any value, such as an order number. In the schema, a field then reads it as a template rule."
    >
      {Object.entries(custom).map(([key, rule]) => (
        <RuleRow
          key={key}
          target={{ group: 'custom', key, name: key }}
          rule={rule}
          pointer={pointer}
          onChange={(next) => change(key, next)}
        />
      ))}
      <Group gap={6} wrap="nowrap">
        <TextInput
          className="grow"
          aria-label="Another value"
          placeholder="Name, such as po"
          value={typed}
          onChange={({ target }) => setTyped(target.value)}
          onKeyDown={(event) => {
            if (event.key !== 'Enter') return;
            event.preventDefault();
            add();
          }}
        />
        <Button variant="default" disabled={!canAdd} onClick={add}>
          Add a value
        </Button>
      </Group>
    </Section>
  );
}
