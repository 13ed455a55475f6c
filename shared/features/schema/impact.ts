import type { FieldDefinition } from '../../contract/fields.ts';
import type { Only, Promotion, SchemaChange, SchemaContent, Use } from '../../contract/schema.ts';
import { configurationParts } from '../../core/configuration.ts';
import type { ConfigurationPart, Services } from '../../core/services.ts';
import type { Config } from '../../model/config/config.ts';
import { optionsOf } from '../../model/field-types/select.ts';
import { columnsIn } from '../../model/filter/condition.ts';
import type { SchemaPart } from '../../model/schema/catalog.ts';
import { assignments, catalogOf, liveSchema } from '../../model/schema/catalog.ts';
import { mapConcurrently } from '../../util/concurrency.ts';
import { compareText } from '../../util/text.ts';
import { countNewlyFlagged } from '../search/flagged.ts';
import { changesBetween, mergeOnly, proposedSchema, succeeding } from './promote.ts';
import { validateSchema } from './validate.ts';
import { warningsAbout } from './warnings.ts';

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
async function flaggedBy(
  services: Services,
  config: Config,
  next: SchemaContent,
  change: SchemaChange,
  changes: SchemaChange[],
): Promise<number> {
  const applying = (some: SchemaChange[]): SchemaContent =>
    mergeOnly(config.get(liveSchema), next, onlyOf(some));
  const holds = async (content: SchemaContent): Promise<boolean> =>
    (await validateSchema(services, content, config)).length === 0;
  const others = applying(changes.filter((other) => other !== change));
  if (await holds(others))
    return countNewlyFlagged(services, withSchema(config, others), withSchema(config, next));
  const alone = applying([change]);
  return countNewlyFlagged(services, config, withSchema(config, (await holds(alone)) ? alone : next));
}

function choicesOf(field: FieldDefinition | undefined): string[] | undefined {
  if (field?.type === 'select') return optionsOf(field).map(({ key }) => key);
  return field?.type === 'string' ? field.allowed : undefined;
}

/** What the other features have that names any of these parts, each once. */
function usesOf(features: ConfigurationPart[], config: Config, parts: SchemaPart[]): Use[] {
  const uses = features.flatMap((feature) => parts.flatMap((part) => feature.usesOf?.(config, part) ?? []));
  return [...new Map(uses.map((use) => [`${use.collection} ${use.key}`, use])).values()];
}

/** With `options`, only what names one of those. */
function usesOfField(
  features: ConfigurationPart[],
  config: Config,
  field: string,
  options?: string[],
): Use[] {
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
    ...usesOf(features, config, parts),
    ...categories.map(({ definition }) => ({ collection: 'categories', key: definition.key })),
  ].sort((left, right) => compareText(left.collection, right.collection));
}

function usesOfRemoved(
  features: ConfigurationPart[],
  config: Config,
  next: SchemaContent,
  { collection, key, action }: SchemaChange,
): Use[] {
  if (collection === 'categories') {
    if (action !== 'deleted') return [];
    const folders = Object.entries(config.get(assignments)).filter(([, { category }]) => category === key);
    return [
      ...usesOf(features, config, [{ category: key }]),
      ...folders.map(([place]) => ({ collection: assignments.name, key: place })),
    ];
  }
  if (action === 'deleted') return usesOfField(features, config, key);
  const kept = choicesOf(next.fields.find((field) => field.key === key));
  const removed = kept
    ? [...new Set(choicesOf(catalogOf(config).fields.get(key))).difference(new Set(kept))]
    : [];
  return removed.length > 0 ? usesOfField(features, config, key, removed) : [];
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
  const features = await configurationParts(services);
  const described = await mapConcurrently(changes, 2, async (change) => ({
    ...change,
    flagged: await flaggedBy(services, config, next, change, changes),
    usedBy: usesOfRemoved(features, config, next, change),
  }));
  const flagged = await countNewlyFlagged(services, config, withSchema(config, next));
  const warnings = warningsAbout(config, next);
  return { version: live.version, dryRun: true, flagged, changes: described, warnings };
}
