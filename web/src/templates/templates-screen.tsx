import { Anchor, Button, Stack } from '@mantine/core';
import { IconFileSearch } from '@tabler/icons-react';
import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { Link, useParams } from 'wouter';
import { navigate } from 'wouter/use-browser-location';
import type { Template } from '../../../shared/contract/extraction.ts';
import { api } from '../api/client.ts';
import { refresh, tell, useList } from '../api/queries.ts';
import { same } from '../model/fields.ts';
import { DataTable } from '../ui/data-table.tsx';
import { DeleteButton, NameAndKey, requireUnlisted, useForm } from '../ui/forms.tsx';
import { useLeaveGuard } from '../ui/leaving.tsx';
import { Refusal } from '../ui/notice.tsx';
import { Page, scrollPageToTop } from '../ui/page.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { Learned } from './learned.tsx';
import type { Target } from './rule-row.tsx';
import { RulesForm } from './rules-form.tsx';
import { Trial } from './trial.tsx';

const NEW = '_new';
const BLANK: Template = { key: '', name: '', keywords: [], fields: {} };

function Editor({ saved }: { saved: Template | undefined }): ReactNode {
  const [template, change] = useForm(saved ?? BLANK);
  const isUnsaved = !same(template, saved ?? BLANK);
  const [target, aim] = useState<Target>();
  const save = useMutation({
    async mutationFn() {
      if (!saved) await requireUnlisted(template.key, (query) => api.extraction.listTemplates({ query }));
      change(await api.extraction.putTemplate({ params: { key: template.key }, body: template }));
      await refresh('templates', 'extraction names');
      tell(`Saved ${template.name}.`);
      navigate(`/templates/${template.key}`, { replace: true });
    },
    onError: scrollPageToTop,
  });
  useLeaveGuard(isUnsaved, () => true);
  const submit = (
    <Button type="submit" form="template" disabled={!isUnsaved} loading={save.isPending}>
      Save
    </Button>
  );
  return (
    <Page
      pinned
      title={saved?.name ?? 'New template'}
      about={isUnsaved ? 'Unsaved changes' : undefined}
      actions={submit}
    >
      <Refusal error={save.error} />
      <div className="columns halves">
        <Stack
          component="form"
          id="template"
          onSubmit={(event) => {
            event.preventDefault();
            save.mutate();
          }}
        >
          <NameAndKey value={template} fixed={saved !== undefined} onChange={change} />
          <RulesForm template={template} pointer={{ target, aim }} onChange={change} />
        </Stack>
        <div className="card">
          <Trial
            template={{ ...template, key: template.key || 'draft', name: template.name || 'Draft' }}
            target={target}
            onChange={change}
          />
        </div>
      </div>
    </Page>
  );
}

const empty = (
  <Empty icon={<IconFileSearch />} title="No templates yet">
    Most invoices are read without one. Add one for a seller whose layout is misread.
  </Empty>
);

export default function TemplatesScreen(): ReactNode {
  const { key } = useParams<{ key?: string }>();
  const templates = useList(['templates'], (query) => api.extraction.listTemplates({ query }));
  const saved = templates.data?.find((template) => template.key === key);
  if (templates.data && (saved || key === NEW)) return <Editor key={key} saved={saved} />;

  const create = (
    <Button component={Link} href={`/templates/${NEW}`}>
      New template
    </Button>
  );
  return (
    <Page
      title="Templates"
      about="A template says where one seller's documents keep their values."
      actions={create}
    >
      <Loaded query={templates} empty={empty}>
        {(rows) => (
          <DataTable
            label="Templates"
            rows={rows}
            columns={{
              Name: (template) => (
                <Anchor component={Link} inherit fw={500} href={`/templates/${template.key}`}>
                  {template.name}
                </Anchor>
              ),
              Keywords: ({ keywords }) => keywords.join(', '),
            }}
            actions={(template) => (
              <DeleteButton
                name={template.name}
                changes={['templates']}
                onDelete={() => api.extraction.deleteTemplate({ params: { key: template.key } })}
              >
                Values that it has read stay.
              </DeleteButton>
            )}
          />
        )}
      </Loaded>
      <Learned />
    </Page>
  );
}
