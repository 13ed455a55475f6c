import type { Warning } from '../contract/common.ts';
import type { Config } from '../model/config/config.ts';
import type { ConfigurationPart, Portable, Services } from './services.ts';

/** Infers the type of a collection's items from its shape. */
export function portable<Value>(definition: Portable<Value>): Portable<unknown> {
  return definition;
}

export async function configurationParts({ hooks }: Services): Promise<ConfigurationPart[]> {
  const loaded = await Promise.all(hooks.map(({ configuration }) => configuration?.()));
  return loaded.flatMap((module) => module?.configuration ?? []);
}

/** For a collection whose keys begin with a share and a path. In configuration, a path is taken as it is written. */
export function warnOfLeadingSlash(_config: Config, key: string): Warning[] {
  const detail = 'Its path begins with "/", so it covers only keys that do. Remove the slash.';
  return /^[^:]+:\//.test(key) ? [{ code: 'odd_path', detail }] : [];
}
