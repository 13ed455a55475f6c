import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { eventMatches } from '../contract/events.ts';
import type { Services } from '../services.ts';
import { memoize } from '../util/concurrency.ts';
import type { Extension, Scope } from './types.ts';

/** The path of a module whose default export lists the deployer's extensions, in their order. */
export const EXTENSIONS_VARIABLE = 'FIELDSTONE_EXTENSIONS';

export function hasExtensions({ environment }: Services): boolean {
  return environment.optional(EXTENSIONS_VARIABLE) !== undefined;
}

export async function importExtensions(path: string): Promise<Extension[]> {
  const { default: extensions }: { default: (Extension | undefined)[] } = await import(
    pathToFileURL(resolve(path)).href
  );
  return extensions.map((extension, index) => {
    const name = extension?.name;
    if (!extension || typeof name !== 'string' || !/^[\w-]{1,40}$/.test(name)) {
      throw new Error(
        `Extension ${index + 1} must export defineExtension({ name }) by default, with a name of letters, digits, _ and -.`,
      );
    }
    if (extensions.findIndex((other) => other?.name === name) < index)
      throw new Error(`Two extensions are named ${name}.`);
    return extension;
  });
}

export const extensionsOf = memoize(async ({ environment }: Services): Promise<Extension[]> => {
  const path = environment.optional(EXTENSIONS_VARIABLE);
  return path === undefined ? [] : importExtensions(path);
});

export interface Occasion {
  type: string;
  /** The keys of the categories that apply to its file. */
  categories: string[];
  collections: string[];
}

export function inScope({ on, category, collection }: Scope, occasion: Occasion): boolean {
  return (
    [on].flat().some((pattern) => eventMatches(pattern, occasion.type)) &&
    (category === undefined || occasion.categories.includes(category)) &&
    (collection === undefined || occasion.collections.includes(collection))
  );
}
