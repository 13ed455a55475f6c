import { Checkbox, NativeSelect, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { navigate } from 'wouter/use-browser-location';
import { api, everyPage, hasStatus } from '../api/client.ts';
import { refresh } from '../api/queries.ts';
import { type Place, useWorkspace, type Workspace } from '../api/workspace.ts';
import { FolderPicker } from '../browse/folder-picker.tsx';
import { choicesOf, isNumeric } from '../model/fields.ts';
import { FormDialog } from '../ui/dialog.tsx';
import { SubjectSelect, useForm } from '../ui/forms.tsx';
import { NumberSetting } from '../values/settings.tsx';
import { itemsFor } from './approval-recipe.ts';

function fieldWithTotal({ categories }: Workspace['schema']): string {
  const extracted = categories.flatMap(({ extract = {} }) => Object.entries(extract));
  return extracted.find(([, name]) => name === 'invoice.total' || name === 'invoice.signedTotal')?.[0] ?? '';
}

/** A grant that is there may give more than `read`, and must stay. */
async function hasGrant({ share, path }: Place, subject: string): Promise<boolean> {
  const grants = await everyPage((query) => api.grants.list({ query }));
  return grants.some((grant) => grant.subject === subject && grant.share === share && grant.path === path);
}

/** So that there is a place to upload the first invoice to. */
async function ensureFolder(folder: Place): Promise<void> {
  if (folder.path === '') return;
  await api.folders.create({ body: folder }).catch((error) => {
    // It is there already, or the share cannot be written to and gets its files in another way.
    if (!hasStatus(error, 409) && !hasStatus(error, 403)) throw error;
  });
}

export default function ApprovalRecipeDialog(): ReactNode {
  const { schema, fields } = useWorkspace();
  const [form, change] = useForm({
    folder: { share: 'files', path: 'invoices/' },
    field: fieldWithTotal(schema),
    limit: 1000 as number | undefined,
    asksIfUnread: true,
    assignee: null as string | null,
    grantsRead: true,
    filedIn: './approved/',
  });
  const create = async (): Promise<void> => {
    const { limit, assignee, folder } = form;
    if (typeof limit !== 'number' || !assignee) throw new Error('Give an amount, and choose whom to ask.');
    const grantsRead = form.grantsRead && !(await hasGrant(folder, assignee));
    const filedIn = form.filedIn.trim().replace(/\/?$/, '/');
    const answers = { ...form, limit, assignee, grantsRead, filedIn, field: fields.get(form.field) };
    const automations = await everyPage((query) => api.automations.list({ query }));
    const { key, items } = itemsFor(answers, await api.schema.get(), automations);
    await ensureFolder(folder);
    await api.config.apply({ body: { items } });
    await refresh('workspace', 'automations', 'grants', 'schema', 'folders', 'files');
    navigate(`/automations/${key}`);
  };
  return (
    <FormDialog title="Approve large invoices" action="Create and switch on" size="lg" onSubmit={create}>
      <FolderPicker value={form.folder} onChange={(folder) => change({ folder })} />
      <div className="columns">
        <NativeSelect
          label="When the field"
          data={[
            { value: '', label: 'Amount (new, read from each invoice)' },
            ...choicesOf(schema.fields.filter(isNumeric)),
          ]}
          value={form.field}
          onChange={({ target }) => change({ field: target.value })}
        />
        <NumberSetting label="Is more than" value={form.limit} onChange={(limit) => change({ limit })} />
      </div>
      <Checkbox
        label="Also ask when no amount can be read"
        checked={form.asksIfUnread}
        onChange={({ target }) => change({ asksIfUnread: target.checked })}
      />
      <SubjectSelect label="Ask" value={form.assignee} onChange={(assignee) => change({ assignee })} />
      <Checkbox
        label="Let them read this folder"
        checked={form.grantsRead}
        onChange={({ target }) => change({ grantsRead: target.checked })}
      />
      <TextInput
        label="Then file it in"
        description={'"./" is the invoice\'s own folder. A rejected invoice stays where it is.'}
        required
        value={form.filedIn}
        onChange={({ target }) => change({ filedIn: target.value })}
      />
    </FormDialog>
  );
}
