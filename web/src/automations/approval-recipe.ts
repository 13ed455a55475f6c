import type { Automation } from '../../../shared/contract/automations.ts';
import type { ConfigItem } from '../../../shared/contract/config.ts';
import type { FieldDefinition } from '../../../shared/contract/fields.ts';
import type { Filter } from '../../../shared/contract/filter.ts';
import type { Place, Workspace } from '../api/workspace.ts';

export const APPROVAL_RECIPE = 'approve-large-invoices';

export interface Answers {
  folder: Place;
  /** Without one, a field is made, and read from each invoice. */
  field: FieldDefinition | undefined;
  limit: number;
  asksIfUnread: boolean;
  assignee: string;
  grantsRead: boolean;
  filedIn: string;
}

/** The first of "name", "name 2", "name 3" that is free. */
function unused(name: string, separator: string, taken: string[]): string {
  const lower = new Set(taken.map((other) => other.toLowerCase()));
  let candidate = name;
  for (let number = 2; lower.has(candidate.toLowerCase()); number++)
    candidate = `${name}${separator}${number}`;
  return candidate;
}

function named(name: string, others: { key: string; name: string }[]): { key: string; name: string } {
  const taken = others.flatMap((other) => [other.key, other.name]);
  return { key: unused(name.toLowerCase().replaceAll(' ', '_'), '_', taken), name: unused(name, ' ', taken) };
}

/** The category matches by path, so it adds to whatever category the folder has. */
function schemaItem(
  field: FieldDefinition,
  { share, path }: Place,
  { categories }: Workspace['schema'],
): ConfigItem {
  const category = {
    ...named('Invoice amount', categories),
    match: { $share: { _eq: share }, ...(path && { $path: { _starts_with: path } }) },
    fields: [field.key],
    columns: [field.key],
    extract: { [field.key]: 'invoice.total' },
  };
  return { collection: 'schema', key: 'schema', value: { fields: [field], categories: [category] } };
}

/** Invoices that are filed below the folder can be read again, and are not to be asked about again. */
function notYetFiled(filedIn: string, { path }: Place): Filter[] {
  const fixed = filedIn.replace(/[^/]*(%|\{).*/, '').replace(/^\//, '');
  if (/^\.\/[^.]/.test(fixed)) return [{ $path: { _ncontains: fixed.slice(path ? 1 : 2) } }];
  return fixed.startsWith(path) && fixed !== path ? [{ $path: { _nstarts_with: fixed } }] : [];
}

function ruleFor(field: FieldDefinition, answers: Answers, key: string): Automation {
  const { folder, limit, asksIfUnread, assignee, filedIn } = answers;
  const isLarge: Filter = { [field.key]: { _gt: limit } };
  const needsApproval = asksIfUnread ? { _or: [isLarge, { [field.key]: { _null: true } }] } : isLarge;
  const literally = (path: string): string => path.replace(/[*?[\]{},\\]/g, '\\$&');
  return {
    key,
    name: 'Approve large invoices',
    enabled: true,
    trigger: {
      type: 'event',
      events: ['file.indexed'],
      share: folder.share,
      path: `${literally(folder.path)}**`,
    },
    filter: { _and: [needsApproval, ...notYetFiled(filedIn, folder)] },
    steps: [
      {
        key: 'decision',
        type: 'approval',
        assignees: [assignee],
        message: 'May we pay {{ file.name }}? It arrived on {{ event.at | local_date: "%-d %B %Y" }}.',
        deadline: '3 days',
      },
      { type: 'move', destinations: [filedIn], onConflict: 'rename' },
    ],
  };
}

/** All that the recipe adds, to be applied as one change. Nothing that exists is replaced. */
export function itemsFor(
  answers: Answers,
  schema: Workspace['schema'],
  automations: Automation[],
): { key: string; items: ConfigItem[] } {
  const { folder, assignee, grantsRead } = answers;
  const field: FieldDefinition = answers.field ?? { ...named('Amount', schema.fields), type: 'money' };
  const key = unused(
    APPROVAL_RECIPE,
    '-',
    automations.map((automation) => automation.key),
  );
  const grant = { ...folder, subject: assignee, access: 'read' };
  const items: ConfigItem[] = [
    ...(answers.field ? [] : [schemaItem(field, folder, schema)]),
    { collection: 'automations', key, value: ruleFor(field, answers, key) },
  ];
  if (grantsRead)
    items.push({ collection: 'grants', key: `${folder.share}:${folder.path}:${assignee}`, value: grant });
  return { key, items };
}
