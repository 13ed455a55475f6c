import { Select, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import type { FieldDefinition } from '../../../shared/contract/fields.ts';
import { api } from '../api/client.ts';
import { useWorkspace } from '../api/workspace.ts';
import { PreviewedJobDialog } from '../jobs/job-dialogs.tsx';
import { choicesOf } from '../model/fields.ts';

export function ConvertDialog({ field }: { field: FieldDefinition }): ReactNode {
  const { schema } = useWorkspace();
  const [to, setTo] = useState<string | null>(null);
  return (
    <PreviewedJobDialog
      title={`Copy the values of ${field.name}`}
      action="Copy values"
      disabled={!to}
      start={(dryRun) => api.values.convert({ params: { key: field.key }, body: { to: to ?? '', dryRun } })}
    >
      <Text>
        This is how a field changes its type. Values are converted, and fill the other field where it is
        empty.
      </Text>
      <Select
        label="To the field"
        searchable
        data={choicesOf(schema.fields.filter(({ key }) => key !== field.key))}
        value={to}
        onChange={setTo}
      />
    </PreviewedJobDialog>
  );
}
