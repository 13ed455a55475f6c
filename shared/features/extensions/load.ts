import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { eventMatches } from '../../contract/events.ts';
import type { Services } from '../../core/services.ts';
import { memoize } from '../../util/concurrency.ts';
import { invalidField } from '../../util/errors.ts';
import { quote, suggest } from '../../util/text.ts';
import type { AfterHook, Extension, Scope, StepHandler } from './types.ts';

/** The path of a module whose default export lists the deployer's extensions, in their order. */
export const EXTENSIONS_VARIABLE = 'FIELDSTONE_EXTENSIONS';

export function hasExtensions({ environment }: Services): boolean {
  return environment.optional(EXTENSIONS_VARIABLE) !== undefined;
}

/** The prefix keeps what extensions find apart from the names of built-in extractors, present and future. */
export function isExtensionFind(name: string): boolean {
  return name.startsWith('x.');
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
    const misnamed = extension.extractors
      ?.flatMap(({ finds }) => finds)
      .find((find) => !isExtensionFind(find));
    if (misnamed !== undefined)
      throw new Error(`${name} finds ${quote(misnamed)}, which must start with "x.".`);
    return extension;
  });
}

export const extensionsOf = memoize(async ({ environment }: Services): Promise<Extension[]> => {
  const path = environment.optional(EXTENSIONS_VARIABLE);
  return path === undefined ? [] : importExtensions(path);
});

export async function afterHooks(
  services: Services,
): Promise<{ name: string; extension: Extension; hook: AfterHook }[]> {
  return (await extensionsOf(services)).flatMap((extension) =>
    (extension.after ?? []).map((hook, index) => ({
      name: `${extension.name}.after.${index + 1}`,
      extension,
      hook,
    })),
  );
}

export async function extensionStep(
  services: Services,
  name: string,
): Promise<{ extension: Extension; handle: StepHandler }> {
  const steps = new Map(
    (await extensionsOf(services)).flatMap((extension) =>
      Object.entries(extension.steps ?? {}).map(([key, handle]) => [
        `${extension.name}.${key}`,
        { extension, handle },
      ]),
    ),
  );
  const step = steps.get(name);
  if (step) return step;
  const detail = `No extension has the step ${quote(name)}.${suggest(name, [...steps.keys()])}`;
  throw invalidField('name', 'unknown_step', detail);
}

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
