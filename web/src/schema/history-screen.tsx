import { Button, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { navigate } from 'wouter/use-browser-location';
import type { FieldDefinition } from '../../../shared/contract/fields.ts';
import { api } from '../api/client.ts';
import { useAction, useList, usePages } from '../api/queries.ts';
import { StartJobDialog } from '../jobs/job-dialogs.tsx';
import { TYPE_NAMES } from '../model/fields.ts';
import { DataTable } from '../ui/data-table.tsx';
import { FormDialog } from '../ui/dialog.tsx';
import { openDialog } from '../ui/dialogs.tsx';
import { formatInstant } from '../ui/format.ts';
import { Page, Section } from '../ui/page.tsx';
import { Empty, Loaded, More } from '../ui/states.tsx';
import { Person } from '../values/value-view.tsx';
import { editDraft } from './draft.ts';

function confirmRestore(version: number): void {
  const restore = async (): Promise<void> => {
    await editDraft(() => api.schema.restoreVersion({ params: { version } }));
    navigate('/schema');
  };
  openDialog(
    <FormDialog title={`Make version ${version} the draft?`} action="Replace the draft" onSubmit={restore}>
      <Text>What the draft holds now is lost. Files are not affected until you promote.</Text>
    </FormDialog>,
  );
}

function confirmPurge({ key, name }: FieldDefinition): void {
  openDialog(
    <StartJobDialog
      title={`Purge ${name}?`}
      action="Purge"
      danger
      start={() => api.values.purge({ params: { key } })}
    >
      <Text>Its values are removed from every file and from history. This cannot be undone.</Text>
    </StartJobDialog>,
  );
}

export default function SchemaHistoryScreen(): ReactNode {
  const versions = usePages(['versions'], (query) => api.schema.listVersions({ query }));
  const deleted = useList(['versions', 'deleted'], (query) => api.schema.listDeletedFields({ query }));
  const restore = useAction(async (key: string) => {
    await editDraft(() => api.schema.restoreField({ params: { key } }));
    navigate(`/schema/fields/${key}`);
  });
  const back = (
    <Button component={Link} href="/schema" variant="default">
      Back to the draft
    </Button>
  );
  return (
    <Page title="Schema history" actions={back}>
      <Section title="Deleted fields" about="Their values are kept until they are purged.">
        <Loaded query={deleted} empty={<Text c="dimmed">None.</Text>}>
          {(rows) => (
            <DataTable
              label="Deleted fields"
              rows={rows}
              columns={{
                Name: ({ name }) => name,
                Key: ({ key }) => key,
                Type: ({ type }) => TYPE_NAMES[type],
              }}
              actions={(field) => (
                <>
                  <Button variant="default" size="compact-xs" onClick={() => restore.mutate(field.key)}>
                    Restore
                  </Button>
                  <Button variant="default" size="compact-xs" onClick={() => confirmPurge(field)}>
                    Purge
                  </Button>
                </>
              )}
            />
          )}
        </Loaded>
      </Section>
      <Section title="Versions">
        <Loaded query={versions} empty={<Empty title="Nothing has been promoted yet" />}>
          {(rows) => (
            <DataTable
              label="Versions"
              rows={rows}
              columns={{
                Version: ({ version }) => version,
                Promoted: ({ at }) => formatInstant(at),
                By: ({ by }) => by && <Person subject={by} />,
              }}
              actions={({ version }) => (
                <Button variant="default" size="compact-xs" onClick={() => confirmRestore(version)}>
                  Make this the draft
                </Button>
              )}
            />
          )}
        </Loaded>
        <More query={versions} />
      </Section>
    </Page>
  );
}
