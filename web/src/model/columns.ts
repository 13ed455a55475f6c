import type { FieldDefinition } from '../../../shared/contract/fields.ts';
import type { File } from '../../../shared/contract/files.ts';

/** What every file has, described as fields, so that the same cells and editors serve both. */
export const BUILT_INS: FieldDefinition[] = [
  { key: '$name', name: 'Name', type: 'string' },
  { key: '$path', name: 'Path', type: 'string' },
  { key: '$share', name: 'Storage', type: 'string' },
  { key: '$extension', name: 'Extension', type: 'string' },
  { key: '$contentType', name: 'Content type', type: 'string' },
  { key: '$size', name: 'Size', type: 'number' },
  { key: '$modifiedAt', name: 'Modified', type: 'date' },
  { key: '$flagged', name: 'Flagged', type: 'boolean' },
];

const ATTRIBUTE = '$attributes.';

export function attributeIn(key: string): string | undefined {
  return key.startsWith(ATTRIBUTE) ? key.slice(ATTRIBUTE.length) : undefined;
}

/** The field, built-in or attribute that a key names. */
export function columnFor(
  key: string,
  fields: ReadonlyMap<string, FieldDefinition>,
): FieldDefinition | undefined {
  const attribute = attributeIn(key);
  if (attribute) return { key, name: attribute, type: 'string' };
  return fields.get(key) ?? BUILT_INS.find((builtIn) => builtIn.key === key);
}

export function extensionOf(name: string): string {
  return /.\.([^./]+)$/.exec(name)?.[1]?.toLowerCase() ?? '';
}

export function valueIn(file: File, key: string): unknown {
  if (!key.startsWith('$')) return file.fields[key];
  const attribute = attributeIn(key);
  if (attribute) return Object.hasOwn(file.attributes, attribute) ? file.attributes[attribute] : undefined;
  if (key === '$extension') return extensionOf(file.name);
  if (key === '$flagged') return file.flags.length > 0;
  if (key === '$size' && file.kind === 'folder') return undefined;
  return file[key.slice(1) as keyof File];
}
