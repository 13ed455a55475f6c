import type { ConfigurationPart, Portable, Services } from './services.ts';

/** Infers the type of a collection's items from its shape. */
export function portable<Value>(definition: Portable<Value>): Portable<unknown> {
  return definition;
}

export async function configurationParts({ hooks }: Services): Promise<ConfigurationPart[]> {
  const loaded = await Promise.all(hooks.map(({ configuration }) => configuration?.()));
  return loaded.flatMap((module) => module?.configuration ?? []);
}
