import { singleItem } from '../../aws/keys.ts';
import type { FieldDefinition } from '../../contract/fields.ts';
import { type CategoryDefinition, MAX_FIELDS, type SchemaContent } from '../../contract/schema.ts';
import type { Services } from '../../core/services.ts';
import { liveSchema, withoutField } from '../../model/schema/catalog.ts';
import { sameValue } from '../../model/values/value.ts';
import { jsonBytes } from '../../util/collections.ts';
import { invalidField, notFound, Problem } from '../../util/errors.ts';
import { MAX_PAGE_BYTES } from '../../util/pages.ts';
import { quote } from '../../util/text.ts';

export interface Draft extends SchemaContent {
  version: number;
}

/** A change to the draft. It may be applied again after a conflict, to what another admin left. */
export type DraftEdit = (draft: SchemaContent) => Partial<SchemaContent>;

const draftKey = singleItem<Draft>('draft');

async function untouchedDraft(services: Services): Promise<Draft> {
  const { fields, categories } = (await services.config.latest()).get(liveSchema);
  return { version: 0, fields, categories };
}

export async function readDraft(services: Services): Promise<Draft> {
  return (await services.state.get(draftKey))?.value ?? untouchedDraft(services);
}

/** A draft may be inconsistent between edits. Only promoting holds it to the rules. */
export async function editDraft(services: Services, edit: DraftEdit, ifMatch?: number): Promise<Draft> {
  const edited = await services.state.update(draftKey, async (stored) => {
    const draft = stored ?? (await untouchedDraft(services));
    if (ifMatch !== undefined && ifMatch !== draft.version) {
      throw new Problem(412, 'version_mismatch', `The draft is at version ${draft.version}, not ${ifMatch}.`);
    }
    const next = { ...draft, ...edit(draft), version: draft.version + 1 };
    if (Math.max(next.fields.length, next.categories.length) > MAX_FIELDS) {
      throw invalidField(
        'fields',
        'too_many_entries',
        `A schema has at most ${MAX_FIELDS} fields and as many categories.`,
      );
    }
    if (jsonBytes(next) > MAX_PAGE_BYTES)
      throw invalidField('fields', 'too_long', 'A schema takes at most 4 MB.');
    return next;
  });
  return edited as Draft;
}

/** Replaces the item that has the same key, or else adds it at the end. */
export function upsert<T extends { key: string }>(items: T[], item: T): T[] {
  return items.some(({ key }) => key === item.key)
    ? items.map((existing) => (existing.key === item.key ? item : existing))
    : [...items, item];
}

function findIn<T extends { key: string }>(items: T[], key: string, what: string): T {
  const item = items.find((candidate) => candidate.key === key);
  if (!item) throw notFound(`${what} ${quote(key)} in the draft`);
  return item;
}

export function replaceAll({ fields, categories }: SchemaContent): DraftEdit {
  return () => ({ fields, categories });
}

export function putField(field: FieldDefinition): DraftEdit {
  return ({ fields }) => ({ fields: upsert(fields, field) });
}

export function putCategory(category: CategoryDefinition): DraftEdit {
  return ({ categories }) => ({ categories: upsert(categories, category) });
}

export function deleteField(key: string): DraftEdit {
  return ({ fields, categories }) => {
    const field = findIn(fields, key, 'field');
    return {
      fields: fields.filter((other) => other !== field),
      categories: categories.map((category) => withoutField(category, key)),
    };
  };
}

export function deleteCategory(key: string): DraftEdit {
  return ({ categories }) => {
    const category = findIn(categories, key, 'category');
    return { categories: categories.filter((other) => other !== category) };
  };
}

interface Naming {
  key: string;
  name?: string;
}

function withCopy<T extends Required<Naming>>(items: T[], key: string, copy: Naming, what: string): T[] {
  const original = findIn(items, key, what);
  if (items.some((item) => item.key === copy.key)) {
    throw new Problem(409, 'key_taken', `The draft has a ${what} ${quote(copy.key)} already.`);
  }
  const name = copy.name ?? `${original.name.slice(0, 190)} (copy)`;
  return items.toSpliced(items.indexOf(original) + 1, 0, { ...original, key: copy.key, name });
}

export function duplicateField(key: string, copy: Naming): DraftEdit {
  return ({ fields }) => ({ fields: withCopy(fields, key, copy, 'field') });
}

export function duplicateCategory(key: string, copy: Naming): DraftEdit {
  return ({ categories }) => ({ categories: withCopy(categories, key, copy, 'category') });
}

function inOrder<T extends { key: string }>(items: T[], keys: string[], what: string): T[] {
  const first = [...new Set(keys)].map((key) => findIn(items, key, what));
  return [...first, ...items.filter((item) => !first.includes(item))];
}

export function reorder(order: { fields?: string[]; categories?: string[] }): DraftEdit {
  return ({ fields, categories }) => ({
    fields: inOrder(fields, order.fields ?? [], 'field'),
    categories: inOrder(categories, order.categories ?? [], 'category'),
  });
}

/** Makes in the draft the changes that were put in force by another way, and keeps the draft's own. */
export function follow(before: SchemaContent, after: SchemaContent): DraftEdit {
  const followed = <T extends { key: string }>(draft: T[], old: T[], next: T[]): T[] => {
    if (sameValue(draft, old)) return next;
    const isDeleted = ({ key }: T): boolean =>
      old.some((item) => item.key === key) && !next.some((item) => item.key === key);
    const changed = next.filter((item) => !old.some((earlier) => sameValue(earlier, item)));
    return changed.reduce(
      upsert,
      draft.filter((item) => !isDeleted(item)),
    );
  };
  return ({ fields, categories }) => ({
    fields: followed(fields, before.fields, after.fields),
    categories: followed(categories, before.categories, after.categories),
  });
}
