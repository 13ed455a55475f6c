import { memoize } from '../../util/concurrency.ts';
import type { Config } from '../config/config.ts';
import { foldersAround } from '../files/paths.ts';
import type { FileState } from '../files/record.ts';
import { matches } from '../filter/evaluate.ts';
import {
  type Assignment,
  assignments,
  type Category,
  catalogOf,
  type FieldUse,
  placeKey,
} from './catalog.ts';

/** The categories that apply to one file, and the fields that they give it, in order. */
export interface Layout {
  categories: Category[];
  uses: ReadonlyMap<string, FieldUse>;
}

/** The assignment on a folder itself, or else the nearest one above. */
export function nearestAssignment(config: Config, share: string, path: string): Assignment | undefined {
  for (const folder of foldersAround(path)) {
    const assignment = config.find(assignments, placeKey(share, folder));
    if (assignment) return assignment;
  }
  return undefined;
}

export function layoutOf(config: Config, file: FileState): Layout {
  const catalog = catalogOf(config);
  const assignment = nearestAssignment(config, file.share, file.path);
  const assigned = assignment && catalog.categories.get(assignment.category);
  const categories = assigned ? [assigned] : [];
  for (const category of catalog.categories.values()) {
    if (category !== assigned && category.match && matches(category.match, file)) categories.push(category);
  }
  const [only, ...others] = categories;
  return { categories, uses: only && others.length === 0 ? usesOf(only) : mergeUses(categories) };
}

const usesOf = memoize((category: Category) => mergeUses([category]));

/** The first category to list a field sets its rules, and any of them can require it or give a default. */
function mergeUses(categories: Category[]): Map<string, FieldUse> {
  const uses = new Map<string, FieldUse>();
  for (const use of categories.flatMap((category) => category.uses)) {
    const first = uses.get(use.field.key);
    uses.set(
      use.field.key,
      first
        ? { ...first, required: first.required || use.required, default: first.default ?? use.default }
        : use,
    );
  }
  return uses;
}
