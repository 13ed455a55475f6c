import '../runs/automations.css';
import { Button, Switch, Tabs, Text } from '@mantine/core';
import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { useParams, useSearchParams } from 'wouter';
import { navigate } from 'wouter/use-browser-location';
import type { Automation } from '../../../shared/contract/automations.ts';
import { api } from '../api/client.ts';
import { useOpenApi } from '../api/json-schema.ts';
import { refresh, tell } from '../api/queries.ts';
import { PreviewedJobDialog } from '../jobs/job-dialogs.tsx';
import { isObject, same } from '../model/fields.ts';
import { useAutomations } from '../runs/queries.ts';
import { RunList } from '../runs/run-list.tsx';
import { STEPS, TRIGGERS } from '../runs/vocabulary.ts';
import { openDialog } from '../ui/dialogs.tsx';
import { count } from '../ui/format.ts';
import { DeleteButton, requireUnlisted } from '../ui/forms.tsx';
import { JsonInput } from '../ui/json-input.tsx';
import { useLeaveGuard } from '../ui/leaving.tsx';
import { Refusal } from '../ui/notice.tsx';
import { Page, scrollPageToTop } from '../ui/page.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { DefinitionForm } from './definition-form.tsx';
import { DryRunDialog } from './dry-run-dialog.tsx';
import { BLANK, NEW, RECIPES } from './recipes.ts';
import { SavedWarnings } from './saved-warnings.tsx';

/** Whether the form can show it. The API checks the rest. */
function hasShape(json: unknown): json is Automation {
  const isOf = (kinds: object, part: unknown): boolean =>
    isObject(part) && Object.hasOwn(kinds, String(part.type));
  if (!isObject(json) || typeof json.name !== 'string' || typeof json.key !== 'string') return false;
  return (
    isOf(TRIGGERS, json.trigger) && Array.isArray(json.steps) && json.steps.every((step) => isOf(STEPS, step))
  );
}

function confirmBackfill({ key, name }: Automation): void {
  openDialog(
    <PreviewedJobDialog
      title={`Backfill ${name}`}
      action="Run on these files"
      start={(dryRun) => api.automations.backfill({ params: { key }, body: { dryRun } })}
    >
      <Text>
        This runs the automation on the existing files that match. What it changes in them can be undone from
        Jobs.
      </Text>
    </PreviewedJobDialog>,
  );
}

function Editor({ saved, start }: { saved: Automation | undefined; start: Automation }): ReactNode {
  const openApi = useOpenApi();
  const [edited, setEdited] = useState<Automation>();
  const value = edited ?? start;
  const isUnsaved = !same(value, start);
  const save = useMutation({
    async mutationFn(body: Automation) {
      if (!saved) await requireUnlisted(body.key, (query) => api.automations.list({ query }));
      const { warnings } = await api.automations.put({ params: { key: saved?.key ?? body.key }, body });
      await refresh('automations');
      setEdited((now) => (now === body ? undefined : now));
      tell(
        warnings.length > 0
          ? `Saved ${body.name}, with ${count(warnings.length, 'warning')}.`
          : `Saved ${body.name}.`,
      );
      if (warnings.length > 0) scrollPageToTop();
      if (!saved) navigate(`/automations/${body.key}`, { replace: true });
    },
    onError: scrollPageToTop,
  });
  useLeaveGuard(isUnsaved, () => true);
  const remove = async (key: string): Promise<void> => {
    await api.automations.delete({ params: { key } });
    navigate('/automations');
  };

  const actions = (
    <>
      <Switch
        label="Enabled"
        checked={value.enabled}
        onChange={({ target }) => setEdited({ ...value, enabled: target.checked })}
      />
      <Button
        variant="default"
        onClick={() =>
          openDialog(
            <DryRunDialog
              automation={{ ...value, key: value.key || 'draft', name: value.name || 'Draft' }}
            />,
          )
        }
      >
        Dry run
      </Button>
      {saved && (
        <Button variant="default" disabled={isUnsaved} onClick={() => confirmBackfill(saved)}>
          Backfill
        </Button>
      )}
      <Button type="submit" form="automation" disabled={saved && !isUnsaved} loading={save.isPending}>
        Save
      </Button>
      {saved && (
        <DeleteButton name={saved.name} changes={['automations']} onDelete={() => remove(saved.key)}>
          Its runs are kept.
        </DeleteButton>
      )}
    </>
  );
  return (
    <Page
      pinned
      title={saved?.name ?? 'New automation'}
      about={isUnsaved ? 'Unsaved changes' : undefined}
      actions={actions}
    >
      <Refusal error={save.error} />
      {saved && (
        <SavedWarnings
          value={{ ...value, key: saved.key }}
          onSave={(mended) => {
            setEdited(mended);
            save.mutate(mended);
          }}
        />
      )}
      <form
        id="automation"
        onSubmit={(event) => {
          event.preventDefault();
          save.mutate(value);
        }}
      >
        <Tabs defaultValue="form" keepMounted={false}>
          <Tabs.List mb="md">
            <Tabs.Tab value="form">Definition</Tabs.Tab>
            <Tabs.Tab value="json">JSON</Tabs.Tab>
            {saved && <Tabs.Tab value="runs">Runs</Tabs.Tab>}
          </Tabs.List>
          <Tabs.Panel value="form">
            <Loaded query={openApi}>
              {(document) => (
                <DefinitionForm document={document} saved={saved} value={value} onChange={setEdited} />
              )}
            </Loaded>
          </Tabs.Panel>
          <Tabs.Panel value="json">
            <JsonInput
              label="The automation, as the API takes it"
              value={value}
              onChange={(json) => {
                if (!hasShape(json))
                  throw new Error('An automation has a key, a name, a trigger and steps, of known types.');
                setEdited(json);
              }}
            />
          </Tabs.Panel>
          <Tabs.Panel value="runs">{saved && <RunList automation={saved.key} />}</Tabs.Panel>
        </Tabs>
      </form>
    </Page>
  );
}

export default function EditorScreen(): ReactNode {
  const { key } = useParams<{ key: string }>();
  const recipe = useSearchParams()[0].get('recipe');
  return (
    <Loaded query={useAutomations()}>
      {(all) => {
        const saved = all.find((automation) => automation.key === key);
        const start = key === NEW ? (RECIPES.find((candidate) => candidate.key === recipe) ?? BLANK) : saved;
        return start ? (
          <Editor key={key} saved={saved} start={start} />
        ) : (
          <Empty title="There is no such automation" />
        );
      }}
    </Loaded>
  );
}
