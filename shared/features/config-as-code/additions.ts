import type { ConfigItem } from '../../contract/config.ts';
import type { SchemaContent } from '../../contract/schema.ts';
import type { Services } from '../../core/services.ts';
import type { Config } from '../../model/config/config.ts';
import { settings } from '../../model/config/settings.ts';
import { liveSchema } from '../../model/schema/catalog.ts';
import { sameValue } from '../../model/values/value.ts';
import { invalid } from '../../util/errors.ts';
import { readDraft } from '../schema/draft.ts';

const NOUNS = { fields: 'field', categories: 'category' };

export function keptNotice(name: string): string {
  return `${name} exists already, and stays as it is.`;
}

/** The settings always have a value. They count as being there once somebody has changed them. */
export function isThere(config: Config, collection: ConfigItem['collection'], existing: unknown): boolean {
  return collection === 'settings' ? config.get(settings) !== settings.empty : existing !== undefined;
}

/** The schema in force, followed by those of the given fields and categories that it lacks. */
export async function withAdditions(
  services: Services,
  config: Config,
  given: SchemaContent,
  notices: string[],
): Promise<SchemaContent> {
  const [live, draft] = [config.get(liveSchema), await readDraft(services)];
  const extended = <T extends { key: string }>(part: keyof SchemaContent, present: T[], wanted: T[]): T[] => {
    const added = wanted.filter((item) => {
      const namesake = present.find(({ key }) => key === item.key);
      if (namesake && !sameValue(namesake, item)) notices.push(keptNotice(`The ${NOUNS[part]} ${item.key}`));
      return !namesake;
    });
    // The draft follows the schema in force, and would lose its own item of that key.
    const drafted = added.filter(({ key }) => draft[part].some((item) => item.key === key));
    if (drafted.length === 0) return [...present, ...added];
    const detail = `The draft has a ${NOUNS[part]} with this key. Promote or remove it first.`;
    throw invalid(
      'invalid_schema',
      drafted.map(({ key }) => ({ field: key, code: 'duplicate_key', detail })),
    );
  };
  return {
    fields: extended('fields', live.fields, given.fields),
    categories: extended('categories', live.categories, given.categories),
  };
}
