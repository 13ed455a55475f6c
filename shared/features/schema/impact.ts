import type { FieldDefinition } from '../../contract/fields.ts';
import type { Only, Promotion, SchemaChange, SchemaContent, Use } from '../../contract/schema.ts';
import type { Services } from '../../core/services.ts';
import type { Config } from '../../model/config/config.ts';
import { optionsOf } from '../../model/field-types/select.ts';
import { columnsIn } from '../../model/filter/condition.ts';
import { assignments, catalogOf, liveSchema } from '../../model/schema/catalog.ts';
import { mapConcurrently } from '../../util/concurrency.ts';
import { automationsUsing, type SchemaPart } from '../automations/uses.ts';
import { countNewlyFlagged } from '../search/flagged.ts';
import { viewsUsingField } from '../search/views.ts';
import { changesBetween, mergeOnly, proposedSchema, succeeding } from './promote.ts';
import { validateSchema } from './validate.ts';

function withSchema(config: Config, content: SchemaContent): Config {
  const edit = config.edit();
  edit.set(liveSchema, succeeding(config.get(liveSchema), content));
  return edit;
}

function onlyOf(changes: SchemaChange[]): Only {
  const keysIn = (wanted: string): string[] =>
    changes.filter(({ collection }) => collection === wanted).map(({ key }) => key);
  return { fields: keysIn('fields'), categories: keysIn('categories') };
}

/** What a change adds to the others. If they cannot stand without it, what it does alone, or else what all do. */
function flaggedBy(
  services: Services,
  config: Config,
  next: SchemaContent,
  change: SchemaChange,
  changes: SchemaChange[],
): Promise<number> {
  const applying = (some: SchemaChange[]): SchemaContent =>
    mergeOnly(config.get(liveSchema), next, onlyOf(some));
  const holds = (content: SchemaContent): boolean => validateSchema(content, config).length === 0;
  const others = applying(changes.filter((other) => other !== change));
  if (holds(others)) return countNewlyFlagged(services, withSchema(config, others), withSchema(config, next));
  const alone = applying([change]);
  return countNewlyFlagged(services, config, withSchema(config, holds(alone) ? alone : next));
}

function choicesOf(field: FieldDefinition | undefined): string[] | undefined {
  if (field?.type === 'select') return optionsOf(field).map(({ key }) => key);
  return field?.type === 'string' ? field.allowed : undefined;
}

function named(collection: string, keys: string[]): Use[] {
  return [...new Set(keys)].map((key) => ({ collection, key }));
}

/** With `options`, only what names one of those. A view counts as soon as it names the field. */
function usesOfField(config: Config, field: string, options?: string[]): Use[] {
  const parts: SchemaPart[] = options?.map((option) => ({ field, option })) ?? [{ field }];
  const categories = [...catalogOf(config).categories.values()].filter(({ definition, match, uses }) => {
    const matchesOn =
      match && columnsIn(match).some(({ source, key }) => source === 'field' && key === field);
    const use = uses.find((candidate) => candidate.field.key === field);
    if (!options) return matchesOn || use;
    const mentioned = JSON.stringify([matchesOn && definition.match, use?.default]);
    return options.some((option) => mentioned.includes(JSON.stringify(option)));
  });
  return [
    ...named(
      'automations',
      parts.flatMap((part) => automationsUsing(config, part)),
    ),
    ...named(
      'categories',
      categories.map(({ definition }) => definition.key),
    ),
    ...named('views', viewsUsingField(config, field)),
  ];
}

function usesOfRemoved(
  config: Config,
  next: SchemaContent,
  { collection, key, action }: SchemaChange,
): Use[] {
  if (collection === 'categories') {
    if (action !== 'deleted') return [];
    const folders = Object.entries(config.get(assignments)).filter(([, { category }]) => category === key);
    const views = (catalogOf(config).categories.get(key)?.uses ?? []).flatMap(({ field }) =>
      viewsUsingField(config, field.key),
    );
    return [
      ...named('automations', automationsUsing(config, { category: key })),
      ...named('views', views),
      ...named(
        assignments.name,
        folders.map(([place]) => place),
      ),
    ];
  }
  if (action === 'deleted') return usesOfField(config, key);
  const kept = choicesOf(next.fields.find((field) => field.key === key));
  const removed = kept
    ? [...new Set(choicesOf(catalogOf(config).fields.get(key))).difference(new Set(kept))]
    : [];
  return removed.length > 0 ? usesOfField(config, key, removed) : [];
}

/** What a promote would do. It throws as the promote would. The counts are search's, so they are a moment old. */
export async function previewPromotion(
  services: Services,
  config: Config,
  only: Only | undefined,
): Promise<Promotion> {
  const live = config.get(liveSchema);
  const next = await proposedSchema(services, config.edit(), only);
  const changes = changesBetween(live, next);
  const described = await mapConcurrently(changes, 2, async (change) => ({
    ...change,
    flagged: await flaggedBy(services, config, next, change, changes),
    usedBy: usesOfRemoved(config, next, change),
  }));
  const flagged = await countNewlyFlagged(services, config, withSchema(config, next));
  return { version: live.version, dryRun: true, flagged, changes: described };
}
