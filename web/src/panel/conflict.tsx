import { Button, Group } from '@mantine/core';
import type { ReactNode } from 'react';
import type { FieldDefinition } from '../../../shared/contract/fields.ts';
import type { File } from '../../../shared/contract/files.ts';
import { Notice } from '../ui/notice.tsx';
import { Person, ValueView } from '../values/value-view.tsx';

interface ConflictProps {
  file: File;
  field: FieldDefinition;
  onKeepMine(): void;
  onTakeTheirs(): void;
}

export function Conflict({ file, field, onKeepMine, onTakeTheirs }: ConflictProps): ReactNode {
  const by = file.origins[field.key]?.by;
  return (
    <Notice tone="warn">
      {by ? <Person subject={by} /> : 'Someone'} changed this meanwhile to{' '}
      <b>
        <ValueView field={field} value={file.fields[field.key]} unset="nothing" />
      </b>
      .
      <Group gap={4} mt={4}>
        <Button variant="default" size="compact-xs" onClick={onKeepMine}>
          Keep mine
        </Button>
        <Button variant="default" size="compact-xs" onClick={onTakeTheirs}>
          Take theirs
        </Button>
      </Group>
    </Notice>
  );
}
