import { Button, Checkbox, Popover, Stack } from '@mantine/core';
import { IconColumns3 } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import type { FieldDefinition } from '../../../../shared/contract/fields.ts';
import { IconButton } from '../../ui/page.tsx';

interface ColumnMenuProps {
  label: string;
  offered: FieldDefinition[];
  chosen: string[];
  onChange(keys: string[] | undefined): void;
}

export function ColumnMenu({ label, offered, chosen, onChange }: ColumnMenuProps): ReactNode {
  return (
    <Popover position="bottom-end" trapFocus returnFocus>
      <Popover.Target>
        <IconButton label={label}>
          <IconColumns3 />
        </IconButton>
      </Popover.Target>
      <Popover.Dropdown mah="70vh" style={{ overflow: 'auto' }}>
        <Stack gap={8}>
          {offered.map(({ key, name }) => (
            <Checkbox
              key={key}
              label={name}
              checked={chosen.includes(key)}
              onChange={({ target }) =>
                onChange(target.checked ? [...chosen, key] : chosen.filter((other) => other !== key))
              }
            />
          ))}
          <Button variant="default" onClick={() => onChange(undefined)}>
            Use the usual columns
          </Button>
        </Stack>
      </Popover.Dropdown>
    </Popover>
  );
}
