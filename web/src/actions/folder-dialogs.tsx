import { Select, Text, TextInput } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { api } from '../api/client.ts';
import { type Place, useWorkspace } from '../api/workspace.ts';
import { noteWritten } from '../browse/queries.ts';
import { choicesOf, entriesOf, including } from '../model/fields.ts';
import { FormDialog } from '../ui/dialog.tsx';
import { Loaded } from '../ui/states.tsx';

export function NewFolderDialog({ parent: { share, path } }: { parent: Place }): ReactNode {
  const [name, setName] = useState('');
  const create = async (): Promise<void> =>
    noteWritten((await api.folders.create({ body: { share, path: `${path}${name.trim()}/` } })).id);
  return (
    <FormDialog title="New folder" action="Create" changes={['files']} onSubmit={create}>
      <TextInput
        label="Name"
        required
        data-autofocus
        value={name}
        onChange={({ target }) => setName(target.value)}
      />
    </FormDialog>
  );
}

export function CategoryDialog({ folder }: { folder: Place }): ReactNode {
  const { schema } = useWorkspace();
  const [chosen, setChosen] = useState<string | null>();
  const current = useQuery({
    queryKey: ['files', 'category', folder.share, folder.path],
    queryFn: () => api.categories.ofFolder({ query: folder }),
  });
  return (
    <FormDialog
      title={`Category of ${folder.share}/${folder.path}`}
      action="Save"
      disabled={chosen === undefined}
      changes={['files']}
      onSubmit={() => api.categories.assign({ body: { ...folder, category: chosen ?? null } })}
    >
      <Loaded query={current}>
        {({ category, assignedTo }) => {
          const own = assignedTo === folder.path ? category : null;
          return (
            <>
              <Select
                label="Category"
                description="It gives its fields to everything in this folder and below."
                placeholder="None of its own"
                searchable
                clearable
                clearButtonProps={{ 'aria-label': 'Remove the category' }}
                data={including(choicesOf(schema.categories), entriesOf(own))}
                value={chosen === undefined ? own : chosen}
                onChange={setChosen}
              />
              {category && !own && (
                <Text c="dimmed">
                  It has "{category}" from {folder.share}/{assignedTo}.
                </Text>
              )}
            </>
          );
        }}
      </Loaded>
    </FormDialog>
  );
}
