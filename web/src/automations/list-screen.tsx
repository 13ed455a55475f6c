import '../runs/automations.css';
import { Anchor, Button, Switch, Text } from '@mantine/core';
import { IconBolt } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Automation } from '../../../shared/contract/automations.ts';
import { api } from '../api/client.ts';
import { useAction } from '../api/queries.ts';
import { useAutomations } from '../runs/queries.ts';
import { describeTrigger, stepName } from '../runs/vocabulary.ts';
import { DataTable } from '../ui/data-table.tsx';
import { openDialog } from '../ui/dialogs.tsx';
import { Page, Section } from '../ui/page.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { APPROVAL_RECIPE } from './approval-recipe.ts';
import ApprovalRecipeDialog from './approval-recipe-dialog.tsx';
import { NEW, RECIPES } from './recipes.ts';

const empty = (
  <Empty icon={<IconBolt />} title="No automations yet">
    An automation runs steps when something happens. Start from a recipe below, or from nothing.
  </Empty>
);

function Recipe({ recipe: { key, name, description } }: { recipe: Automation }): ReactNode {
  const content = (
    <>
      <Text fw={600}>{name}</Text>
      <Text c="dimmed">{description}</Text>
    </>
  );
  // This one needs a field, a person and a folder, and asks for them.
  return key === APPROVAL_RECIPE ? (
    <button type="button" className="card recipe" onClick={() => openDialog(<ApprovalRecipeDialog />)}>
      {content}
    </button>
  ) : (
    <Link className="card recipe" href={`/automations/${NEW}?recipe=${key}`}>
      {content}
    </Link>
  );
}

export default function AutomationsScreen(): ReactNode {
  const toggle = useAction(async ({ key, enabled }: Pick<Automation, 'key' | 'enabled'>) => {
    // The list may be older than another admin's edit.
    const latest = await api.automations.get({ params: { key } });
    await api.automations.put({ params: { key }, body: { ...latest, enabled } });
  }, 'automations');
  const create = (
    <Button component={Link} href={`/automations/${NEW}`}>
      New automation
    </Button>
  );
  return (
    <Page title="Automations" actions={create}>
      <Loaded query={useAutomations()} empty={empty}>
        {(rows) => (
          <DataTable
            label="Automations"
            rows={rows}
            columns={{
              On: ({ key, name, enabled }) => (
                <Switch
                  aria-label={`${name} is enabled`}
                  checked={enabled}
                  onChange={({ target }) => toggle.mutate({ key, enabled: target.checked })}
                />
              ),
              Name: ({ key, name }) => (
                <Anchor component={Link} inherit fw={500} href={`/automations/${key}`}>
                  {name}
                </Anchor>
              ),
              When: ({ trigger }) => describeTrigger(trigger),
              Steps: ({ steps }) => steps.map(({ type }) => stepName(type)).join(' → '),
            }}
          />
        )}
      </Loaded>
      <Section title="Start from a recipe">
        <div className="columns recipes">
          {RECIPES.map((recipe) => (
            <Recipe key={recipe.key} recipe={recipe} />
          ))}
        </div>
      </Section>
    </Page>
  );
}
