import type { FieldDefinition } from '../../contract/fields.ts';
import { memoize } from '../../util/concurrency.ts';
import { inShare, isKind, readableBy, within } from '../access/places.ts';
import type { Viewer } from '../access/viewer.ts';
import type { Config } from '../config/config.ts';
import { mostEntries } from '../field-types/field-values.ts';
import { isFolderPath, parentOf } from '../files/paths.ts';
import { CONTENT_CHANGED, isBound } from '../files/void-values.ts';
import {
  builtInColumn,
  derivedColumns,
  entryPart,
  fieldColumn,
  fieldTarget,
  partsOf,
} from '../filter/columns.ts';
import { and, type Column, type Condition, not, oneOf, or, some, type Test } from '../filter/condition.ts';
import { assignments, type Category, catalogOf, type FieldUse } from '../schema/catalog.ts';
import { nearestAssignment } from '../schema/layout.ts';
import { misfitsOf } from './misfits.ts';

/** The files that get one flag. */
export interface FlagRule {
  /** What is flagged: a field's key, or a name that no field can have. */
  subject: string;
  code: string;
  holds: Condition;
}

/** The files that one category reaches in one way. */
interface Reach {
  category: Category;
  holds: Condition;
}

/** In the order in which `layoutOf` ranks categories: the nearest assignment, then the matches. */
const reachesOf = memoize((config: Config): Reach[] => {
  const { categories } = catalogOf(config);
  const all = config.all(assignments);
  const nested = Map.groupBy(all, ({ share, path }) =>
    path === '' ? undefined : nearestAssignment(config, share, parentOf(path)),
  );
  const assigned = [...Map.groupBy(all, ({ category }) => categories.get(category))].flatMap(
    ([category, folders]) => {
      const places = folders.map((folder) =>
        and(within(folder), not(or(...(nested.get(folder) ?? []).map(within)))),
      );
      return category ? [{ category, holds: or(...places) }] : [];
    },
  );
  const matched = [...categories.values()].flatMap((category) =>
    category.match ? [{ category, holds: category.match }] : [],
  );
  return [...assigned, ...matched];
});

interface Giver {
  use: FieldUse;
  holds: Condition;
}

function giversOf(config: Config, key: string): Giver[] {
  return reachesOf(config).flatMap(({ category, holds }) =>
    category.uses.filter(({ field }) => field.key === key).map((use) => ({ use, holds })),
  );
}

function anyOf(options: { holds: Condition }[]): Condition {
  return or(...options.map(({ holds }) => holds));
}

/** The first category to give a field sets its rules, and most leave them as the field has them. */
function misfitRules(config: Config, givers: Giver[]): Omit<FlagRule, 'subject'>[] {
  return [...Map.groupBy(givers, ({ use }) => use.field)].flatMap(([field, alike]) => {
    const governing = alike.map((giver) => {
      const rivals = givers.slice(0, givers.indexOf(giver)).filter(({ use }) => use.field !== field);
      return and(giver.holds, not(anyOf(rivals)));
    });
    const column = fieldColumn(field);
    const misfits = misfitsOf(field, config).map(({ code, test }) => ({ code, holds: some(column, test) }));
    const crowded = and({ op: 'crowded', column, most: mostEntries(field) }, not(anyOf(misfits)));
    return [...misfits, { code: 'out_of_range', holds: crowded }].map(({ code, holds }) => ({
      code,
      holds: and(holds, or(...governing)),
    }));
  });
}

function fieldRules(viewer: Viewer, field: FieldDefinition): FlagRule[] {
  const givers = giversOf(viewer.config, field.key);
  const requiring = givers.filter(({ use }) => use.required);
  const isSet = some(fieldColumn(field));
  const links = [fieldTarget(field), ...partsOf(fieldTarget(field))].filter(
    (target) => target.field?.type === 'file',
  );
  const rules: Omit<FlagRule, 'subject'>[] = [
    { code: 'required_missing', holds: and(anyOf(requiring), isKind('file'), not(isSet)) },
    { code: 'not_in_schema', holds: and(isSet, not(anyOf(givers))) },
    ...misfitRules(viewer.config, givers),
    ...links.map(({ column }) => ({
      code: 'link_broken',
      holds: {
        op: 'brokenLink' as const,
        column: { ...column, multiple: true },
        readable: readableBy(viewer),
      },
    })),
  ];
  const named = oneOf(derivedColumns.attributeNames, [field.key.toLowerCase(), field.name.toLowerCase()]);
  return [
    ...rules.map((rule) => ({ ...rule, subject: field.key })),
    { subject: `$attributes.${field.key}`, code: 'not_in_schema', holds: and(named, anyOf(givers)) },
  ];
}

function categoryRules(config: Config): FlagRule[] {
  const strict = reachesOf(config).filter(({ category }) => category.definition.strict);
  const orphaned = config
    .all(assignments)
    .filter(({ category }) => !catalogOf(config).categories.has(category))
    .map(({ share, path }) => and(inShare(share), oneOf(builtInColumn('path'), [path])));
  return [
    {
      subject: '$attributes',
      code: 'not_in_schema',
      holds: and(anyOf(strict), some(derivedColumns.attributeNames)),
    },
    { subject: '$category', code: 'category_deleted', holds: and(or(...orphaned), isKind('folder')) },
  ];
}

/** `schema/flags.ts` as conditions, so that search can ask a million files at once. A test holds them equal. */
export const flagRulesOf = memoize((viewer: Viewer): FlagRule[] => [
  ...[...viewer.fields.values()].flatMap((field) => fieldRules(viewer, field)),
  ...categoryRules(viewer.config),
]);

/** A flag that names an earlier file exists only for those who may read that one. */
function namesNoHiddenFile({ admin, grants }: Viewer): Test {
  const column = (part: string): Column => ({ ...entryPart(part, 'text'), inside: ['duplicateOf', part] });
  const isCovered = (path: string): Test =>
    path === '' || isFolderPath(path)
      ? some(column('path'), { op: 'startsWith', text: path })
      : oneOf(column('path'), [path]);
  const readable = grants.map(({ share, path }) =>
    and<Test>(oneOf(column('share'), [share]), isCovered(path)),
  );
  return admin ? and() : or<Test>(not(some(column('share'))), ...readable);
}

function hasStoredFlag(viewer: Viewer, codes: string[] | undefined): Condition {
  const field = entryPart('field', 'text');
  const bound = [...viewer.fields.values()].filter(isBound).map(({ key }) => key);
  const visible = and(
    or(not(some(field)), oneOf(field, [...viewer.fields.keys()])),
    or(not(oneOf(entryPart('code', 'text'), [CONTENT_CHANGED])), oneOf(field, bound)),
    namesNoHiddenFile(viewer),
  );
  return some(
    derivedColumns.storedFlags,
    codes ? and(visible, oneOf(entryPart('code', 'text'), codes)) : visible,
  );
}

/** The files that show this viewer a flag, or one with any of these codes. */
export function flaggedFor(viewer: Viewer, codes?: string[]): Condition {
  const rules = flagRulesOf(viewer).filter(({ code }) => codes?.includes(code) ?? true);
  return or(anyOf(rules), hasStoredFlag(viewer, codes));
}
