import './templates.css';
import { Group, NativeSelect, Stack, TextInput } from '@mantine/core';
import { IconClick } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import type { Area, Rule } from '../../../shared/contract/extraction.ts';
import { words } from '../ui/format.ts';
import { IconButton } from '../ui/page.tsx';
import { NumberSetting } from '../values/settings.tsx';

const WAYS = [
  { value: 'label', label: 'Follows the words' },
  { value: 'pattern', label: 'Matches the pattern' },
  { value: 'area', label: 'Is in the area' },
  { value: 'value', label: 'Is always' },
];

const WHOLE_PAGE: Area = { page: 1, left: 0, top: 0, right: 1, bottom: 1 };

/** The rule that a click on the page makes. */
export interface Target {
  group: 'fields' | 'custom';
  key: string;
  name: string;
}

export interface Pointer {
  target: Target | undefined;
  aim(target: Target | undefined): void;
}

interface RuleRowProps {
  target: Target;
  rule: Rule | undefined;
  pointer: Pointer;
  onChange(rule: Rule | undefined): void;
}

export function RuleRow({ target, rule = {}, pointer, onChange }: RuleRowProps): ReactNode {
  const { name, group, key } = target;
  const isAimed = pointer.target?.group === group && pointer.target.key === key;
  const [way = '', given] = Object.entries(rule)[0] ?? [];
  const { area } = rule;
  return (
    <Stack gap={4}>
      <Group gap={6} wrap="nowrap">
        <span className="rule-name">{name}</span>
        <IconButton
          small
          label={`Point at ${name} on the page`}
          aria-pressed={isAimed}
          className="aim"
          onClick={() => pointer.aim(isAimed ? undefined : target)}
        >
          <IconClick />
        </IconButton>
        <NativeSelect
          aria-label={`How ${name} is found`}
          data={[{ value: '', label: group === 'custom' ? 'Remove' : 'Found as usual' }, ...WAYS]}
          value={way}
          onChange={({ target: { value } }) =>
            onChange(value ? { [value]: value === 'area' ? WHOLE_PAGE : '' } : undefined)
          }
        />
        {typeof given === 'string' && (
          <TextInput
            className="grow"
            aria-label={`${name}: ${way}`}
            required
            value={given}
            onChange={(event) => onChange({ [way]: event.target.value })}
          />
        )}
      </Group>
      {area && (
        <Group gap={4} grow wrap="nowrap">
          {(Object.keys(WHOLE_PAGE) as (keyof Area)[]).map((side) => (
            <NumberSetting
              key={side}
              label={words(side)}
              value={area[side]}
              onChange={(value) => onChange({ area: { ...area, [side]: value } })}
            />
          ))}
        </Group>
      )}
    </Stack>
  );
}
