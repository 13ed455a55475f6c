import { Button, Checkbox, MultiSelect, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { CategoryDefinition } from '../../../shared/contract/schema.ts';
import { api } from '../api/client.ts';
import FilterBuilder from '../filters/filter-builder.tsx';
import { PreviewedJobDialog } from '../jobs/job-dialogs.tsx';
import { BUILT_INS } from '../model/columns.ts';
import { choicesOf, including } from '../model/fields.ts';
import { openDialog } from '../ui/dialogs.tsx';
import { Section } from '../ui/page.tsx';
import { NumberSetting, TextSetting } from '../values/settings.tsx';
import { CategoryFields } from './category-fields.tsx';
import type { Draft } from './draft.ts';
import { usesIn } from './uses.tsx';

const backfillDialog = (
  <PreviewedJobDialog
    title="Read existing files"
    action="Read them"
    start={(dryRun) => api.extraction.backfill({ body: { dryRun } })}
  >
    <Text>
      Every file that a category in force extracts from is read again. What a person has typed stays.
    </Text>
  </PreviewedJobDialog>
);

interface CategoryFormProps {
  draft: Draft;
  category: CategoryDefinition;
  onChange(category: CategoryDefinition): void;
}

export function CategoryForm({ draft, category, onChange }: CategoryFormProps): ReactNode {
  const { match, columns = [] } = category;
  const change = (changes: Partial<CategoryDefinition>): void => onChange({ ...category, ...changes });
  const own = usesIn(category).flatMap(({ field }) => draft.fields.find(({ key }) => key === field) ?? []);
  return (
    <>
      <div className="columns">
        <TextSetting label="Name" value={category.name} onChange={(name = '') => change({ name })} />
        <TextSetting
          label="Description"
          value={category.description}
          onChange={(description) => change({ description })}
        />
      </div>
      <Section title="Fields">
        <CategoryFields draft={draft} category={category} onChange={onChange} />
      </Section>
      <Section title="Applies to" about="The folders that it is assigned to, from a folder's menu.">
        <Checkbox
          label="Also to every file that matches, wherever it is"
          checked={match !== undefined}
          onChange={({ target }) => change({ match: target.checked ? {} : undefined })}
        />
        {match && (
          <FilterBuilder
            fields={draft.fields}
            value={Object.keys(match).length > 0 ? match : undefined}
            onChange={(filter = {}) => change({ match: filter })}
          />
        )}
      </Section>
      <MultiSelect
        label="Default columns"
        description="What the grid shows until a user chooses otherwise."
        searchable
        data={including(choicesOf([...own, ...BUILT_INS.slice(1)]), columns)}
        value={columns}
        onChange={(keys) => change({ columns: keys.length > 0 ? keys : undefined })}
      />
      <Checkbox
        label="Flag every free-form attribute of its files"
        checked={category.strict ?? false}
        onChange={({ target }) => change({ strict: target.checked || undefined })}
      />
      {category.extract && (
        <Section
          title="Extraction"
          actions={
            <Button variant="default" onClick={() => openDialog(backfillDialog)}>
              Read existing files…
            </Button>
          }
        >
          <NumberSetting
            label="Least confidence"
            description="From 0 to 1. Below it, a value is only suggested."
            value={category.threshold}
            onChange={(threshold) => change({ threshold })}
          />
        </Section>
      )}
    </>
  );
}
