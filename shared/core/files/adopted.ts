import { seesField } from '../../model/access/sight.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { attributeName, type ValueChange } from '../../model/files/record.ts';

interface Version {
  version: number;
  changes: Record<string, ValueChange>;
}

/** Says whether an attribute of one version of a file has since become the value of a field that the viewer cannot see. */
export type WasAdopted = (attribute: string, version: number) => boolean;

export const NONE_ADOPTED: WasAdopted = () => false;

/** An adoption clears attributes and fills fields in one version. Fields may be renamed, so names only rule out. */
function adoptedIn(viewer: Viewer, { changes }: Version): string[] {
  const filled = Object.keys(changes).filter(
    (key) => attributeName(key) === undefined && changes[key]?.from === null,
  );
  if (filled.every((key) => seesField(viewer, key))) return [];
  const visibleNames = filled.flatMap((key) => {
    const field = viewer.fields.get(key);
    return field ? [field.key.toLowerCase(), field.name.toLowerCase()] : [];
  });
  return Object.entries(changes)
    .flatMap(([key, { to }]) => (to === null ? (attributeName(key) ?? []) : []))
    .filter((name) => !visibleNames.includes(name.toLowerCase()));
}

/** `history` is all of one file's, oldest first. */
export function adoptionsIn(viewer: Viewer, history: Version[]): WasAdopted {
  const adoptedAt = new Map(
    history.flatMap((entry) => adoptedIn(viewer, entry).map((name) => [name, entry.version] as const)),
  );
  return (attribute, version) => version <= (adoptedAt.get(attribute) ?? 0);
}

export function changesAttributes(changes: Record<string, unknown>): boolean {
  return Object.keys(changes).some((key) => attributeName(key) !== undefined);
}

/** The changes of one version, by field or attribute, without those of adopted attributes. */
export function withoutAdopted<T>(
  changes: Record<string, T>,
  version: number,
  wasAdopted: WasAdopted,
): Record<string, T> {
  const kept = Object.entries(changes).filter(([key]) => {
    const name = attributeName(key);
    return name === undefined || !wasAdopted(name, version);
  });
  return Object.fromEntries(kept);
}
