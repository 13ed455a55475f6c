import type { ConfigItem } from '../../../shared/contract/config.ts';
import type { FieldDefinition } from '../../../shared/contract/fields.ts';
import type { CategoryDefinition, SchemaContent } from '../../../shared/contract/schema.ts';
import { api, everyPage } from '../api/client.ts';
import type { Place } from '../api/workspace.ts';
import { keyFrom } from '../ui/format.ts';
import { usesIn } from './uses.tsx';

/** How many of its fields a category without `columns` shows. */
const USUAL_COLUMNS = 6;

export interface NewField {
  /** Its key is made from its name. */
  field: FieldDefinition;
  extracted: string | undefined;
  folder: Place;
  /** The key of the folder's category, or else a name for a new one. */
  category: { key: string } | { name: string };
}

function freeKey(name: string, fallback: string, taken: { key: string }[]): string {
  const wanted = keyFrom(name).slice(0, 60) || fallback;
  let key = wanted;
  for (let number = 2; taken.some((item) => item.key.toLowerCase() === key); number++)
    key = `${wanted}_${number}`;
  return key;
}

function withField(
  category: CategoryDefinition,
  key: string,
  extracted: string | undefined,
): CategoryDefinition {
  const keys = usesIn(category).map(({ field }) => field);
  const shown = category.columns?.length ? category.columns : keys.slice(0, USUAL_COLUMNS);
  return {
    ...category,
    fields: [...category.fields, key],
    columns: [...shown, key],
    extract: extracted ? { ...category.extract, [key]: extracted } : category.extract,
  };
}

/** Puts one field in force, in one step, and returns its key. Whatever else the draft holds stays there. */
export async function addField({ field, extracted, folder, category: wanted }: NewField): Promise<string> {
  const [config, draft, deleted] = await Promise.all([
    api.config.get(),
    api.schema.getDraft(),
    everyPage((query) => api.schema.listDeletedFields({ query })),
  ]);
  const live = config.items.find(({ collection }) => collection === 'schema')?.value as SchemaContent;
  // Under a deleted field's key, its values would come back.
  const key = freeKey(field.name, 'field', [...live.fields, ...draft.fields, ...deleted]);
  const category =
    'key' in wanted
      ? live.categories.find((other) => other.key === wanted.key)
      : {
          key: freeKey(wanted.name, 'category', [...live.categories, ...draft.categories]),
          ...wanted,
          fields: [],
        };
  if (!category) throw new Error("The folder's category has been deleted. Close this, and try again.");

  const categories = live.categories.includes(category) ? live.categories : [...live.categories, category];
  const schema = {
    fields: [...live.fields, { ...field, key }],
    categories: categories.map((other) => (other === category ? withField(other, key, extracted) : other)),
  };
  const items: ConfigItem[] = [{ collection: 'schema', key: 'schema', value: schema }];
  if ('name' in wanted) {
    const value = { ...folder, category: category.key };
    items.push({ collection: 'folderCategories', key: `${folder.share}:${folder.path}`, value });
  }
  await api.config.apply({ body: { items }, ifMatch: config.version });

  // The draft follows what is put in force, so it has lost its own changes of this category.
  const drafted = draft.categories.find((other) => other.key === category.key);
  if (drafted)
    await api.schema.putCategory({ params: { key: drafted.key }, body: withField(drafted, key, extracted) });
  if (extracted) await api.extraction.backfill({ body: { share: folder.share, folder: folder.path } });
  return key;
}
