import './schema.css';
import { Button, Group, Stack, Text, Title } from '@mantine/core';
import { IconForms, IconHistory, IconPlus } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { Link, useLocation, useParams } from 'wouter';
import type { FieldDefinition } from '../../../shared/contract/fields.ts';
import type { CategoryDefinition } from '../../../shared/contract/schema.ts';
import { api } from '../api/client.ts';
import { useAction } from '../api/queries.ts';
import { useWorkspace } from '../api/workspace.ts';
import { same, TYPE_NAMES } from '../model/fields.ts';
import { FormDialog } from '../ui/dialog.tsx';
import { openDialog } from '../ui/dialogs.tsx';
import { DeleteButton } from '../ui/forms.tsx';
import { Notice, Refusal, Tag } from '../ui/notice.tsx';
import { IconButton, Page } from '../ui/page.tsx';
import { Sortable } from '../ui/sortable.tsx';
import { Empty, Loaded } from '../ui/states.tsx';
import { CategoryForm } from './category-form.tsx';
import { CreateDialog, DuplicateDialog } from './create-dialogs.tsx';
import {
  type Collection,
  type Draft,
  type DraftItem,
  editDraft,
  findIn,
  useAutoSaved,
  useDraft,
} from './draft.ts';
import { FieldForm } from './field-form.tsx';
import { PromoteDialog } from './promote-dialog.tsx';
import { Uses } from './uses.tsx';

const NOUNS = { fields: 'field', categories: 'category' };

function ItemList({ draft, collection }: { draft: Draft; collection: Collection }): ReactNode {
  const { schema } = useWorkspace();
  const [location] = useLocation();
  const reorder = useAction((items: DraftItem[]) =>
    editDraft(() => api.schema.reorderDraft({ body: { [collection]: items.map(({ key }) => key) } })),
  );
  const row = (item: DraftItem, handle: ReactNode): ReactNode => {
    const href = `/schema/${collection}/${item.key}`;
    const live = findIn(schema, collection, item.key);
    return (
      <Group gap={0} wrap="nowrap">
        {handle}
        <Link href={href} className="nav-item grow" aria-current={location === href ? 'page' : undefined}>
          <span className="clip grow">{item.name}</span>
          {!same(live, item) && <Tag tone={live ? 'info' : 'good'}>{live ? 'Edited' : 'New'}</Tag>}
          {same(live, item) && 'type' in item && <span className="dim">{TYPE_NAMES[item.type]}</span>}
        </Link>
      </Group>
    );
  };
  return (
    <div>
      <Group className="list-head" justify="space-between">
        <h2 className="eyebrow">{collection}</h2>
        <IconButton
          small
          label={`New ${NOUNS[collection]}`}
          onClick={() => openDialog(<CreateDialog draft={draft} collection={collection} />)}
        >
          <IconPlus />
        </IconButton>
      </Group>
      {draft[collection].length === 0 && (
        <Text c="dimmed" px={8}>
          None yet.
        </Text>
      )}
      <Sortable<DraftItem>
        items={reorder.isPending ? reorder.variables : draft[collection]}
        nameOf={({ name }) => name}
        onReorder={reorder.mutate}
      >
        {row}
      </Sortable>
    </div>
  );
}

function ItemEditor({
  draft,
  collection,
  stored,
}: {
  draft: Draft;
  collection: Collection;
  stored: DraftItem;
}): ReactNode {
  const { item, isSaving, error, change, revert } = useAutoSaved(collection, stored);
  const params = { key: stored.key };
  const remove = collection === 'fields' ? api.schema.deleteField : api.schema.deleteCategory;
  return (
    <Stack className="card">
      <Group gap="xs">
        <Title order={2} className="grow clip" miw={180}>
          {stored.name} <code className="dim">{stored.key}</code>
        </Title>
        <Text c="dimmed" role="status">
          {isSaving ? 'Saving…' : !error && 'Saved to the draft'}
        </Text>
        <Button
          variant="default"
          onClick={() => openDialog(<DuplicateDialog collection={collection} item={stored} />)}
        >
          Duplicate
        </Button>
        <DeleteButton name={stored.name} changes={[]} onDelete={() => editDraft(() => remove({ params }))}>
          <Uses draft={draft} collection={collection} itemKey={stored.key} />
        </DeleteButton>
      </Group>
      {error !== undefined && (
        <Group gap="xs" wrap="nowrap">
          <div className="grow">
            <Refusal error={error} />
          </div>
          <Button variant="default" onClick={revert}>
            Revert
          </Button>
        </Group>
      )}
      {collection === 'fields' ? (
        <FieldForm draft={draft} field={item as FieldDefinition} onChange={change} />
      ) : (
        <CategoryForm draft={draft} category={item as CategoryDefinition} onChange={change} />
      )}
    </Stack>
  );
}

function Editors({ draft }: { draft: Draft }): ReactNode {
  const { collection = 'fields', key = '' } = useParams<{ collection?: Collection; key?: string }>();
  const stored = collection in NOUNS ? findIn(draft, collection, key) : undefined;
  const create = (
    <Button onClick={() => openDialog(<CreateDialog draft={draft} collection="fields" />)}>
      Add a field
    </Button>
  );
  return (
    <div className="schema" data-open={stored !== undefined}>
      <nav aria-label="Fields and categories">
        <ItemList draft={draft} collection="categories" />
        <ItemList draft={draft} collection="fields" />
      </nav>
      {stored ? (
        <ItemEditor key={`${collection}/${key}`} draft={draft} collection={collection} stored={stored} />
      ) : (
        <Empty icon={<IconForms />} title="Choose a field or a category" action={create}>
          A field is a typed value. A category gives a set of fields to a folder, or to the files that match
          it.
        </Empty>
      )}
    </div>
  );
}

const discardDialog = (
  <FormDialog
    title="Discard the draft?"
    action="Discard"
    danger
    onSubmit={() => editDraft(() => api.schema.discardDraft())}
  >
    <Text>Every admin's edits since the last promotion are lost.</Text>
  </FormDialog>
);

export default function SchemaScreen(): ReactNode {
  const { schema } = useWorkspace();
  const draft = useDraft();
  const differs =
    draft.data && !same([draft.data.fields, draft.data.categories], [schema.fields, schema.categories]);
  const actions = (
    <>
      <Button component={Link} href="/schema/history" variant="default" leftSection={<IconHistory />}>
        History
      </Button>
      <Button variant="default" disabled={!differs} onClick={() => openDialog(discardDialog)}>
        Discard draft
      </Button>
      <Button onClick={() => openDialog(<PromoteDialog />)}>Review and promote</Button>
    </>
  );
  return (
    <Page
      title="Schema"
      about="Admins share one draft. Files are not affected until it is promoted."
      actions={actions}
    >
      {draft.data && (
        <Notice tone={differs ? 'info' : 'neutral'}>
          {differs
            ? 'The draft has changes that are not in force yet.'
            : 'The draft is the same as the schema in force.'}
        </Notice>
      )}
      <Loaded query={draft}>{(data) => <Editors draft={data} />}</Loaded>
    </Page>
  );
}
