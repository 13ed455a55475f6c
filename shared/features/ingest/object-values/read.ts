import type { FieldDefinition } from '../../../contract/fields.ts';
import { AttributeKey, type Flag, MAX_ATTRIBUTES, type Origin } from '../../../contract/values.ts';
import type { Services } from '../../../core/services.ts';
import type { Accepted } from '../../../model/changes/plan.ts';
import type { Config } from '../../../model/config/config.ts';
import {
  mostEntries,
  plainContext,
  readValue,
  tooMany,
  toValue,
} from '../../../model/field-types/field-values.ts';
import { entryFromText } from '../../../model/field-types/from-text.ts';
import type { FileState } from '../../../model/files/record.ts';
import { catalogOf } from '../../../model/schema/catalog.ts';
import { layoutOf } from '../../../model/schema/layout.ts';
import { sameValue, type Value } from '../../../model/values/value.ts';
import { own } from '../../../util/collections.ts';
import { quote } from '../../../util/text.ts';
import { nowIso } from '../../../util/time.ts';
import { type BucketObject, readTags } from '../../objects/objects.ts';
import type { Share } from '../../objects/shares.ts';
import { UPLOAD_METADATA } from '../records/upload-claims.ts';
import { type Unpacked, unpack } from './packed.ts';

export const BAD_OBJECT_VALUE = 'bad_object_value';

const PACKED_METADATA = 'packed';

/** S3 answers metadata that is not ASCII in the encoding of RFC 2047. */
async function decodeHeader(value: string): Promise<string> {
  return value.includes('=?') ? (await import('postal-mime')).decodeWords(value) : value;
}

/** The names and texts that an object carries. Of two with one name, the later counts. */
export async function readLabels(
  services: Services,
  share: Share,
  path: string,
  { metadata, head }: BucketObject,
): Promise<Unpacked> {
  const fields = [...catalogOf(await services.config.current()).fields.values()];
  // Other stores do not count an object's tags in the answer to HEAD.
  const mayHaveTags = head.TagCount || share.store || fields.some(({ fromObject }) => fromObject);
  const tags = mayHaveTags ? [...(await readTags(services, share, path))] : [];
  const isMirror = (name: string): boolean =>
    fields.some(({ key, mirrorToTag, fromObject }) => key === name && mirrorToTag && !fromObject);

  const packed = own(metadata, PACKED_METADATA);
  const { pairs, fault } = unpack(packed ?? '');
  pairs.push(...tags.filter(([name]) => !isMirror(name)));
  for (const [name, value] of Object.entries(metadata)) {
    if (name === UPLOAD_METADATA || (name === PACKED_METADATA && !fault)) continue;
    pairs.push([name, await decodeHeader(value)]);
  }
  return { pairs, fault };
}

/** Header names lose their case, and cannot hold spaces. */
function fold(name: string): string {
  return name.toLowerCase().replace(/[\s_]/g, '-');
}

function fieldFor(config: Config, name: string): FieldDefinition | undefined {
  const open = [...catalogOf(config).fields.values()].filter(({ fromObject }) => fromObject);
  return (
    open.find(({ key }) => key.toLowerCase() === name.toLowerCase()) ??
    open.find((field) => fold(field.key) === fold(name) || fold(field.name) === fold(name))
  );
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

function entryFrom(text: string, field: FieldDefinition): unknown {
  const isJson = ['money', 'location', 'record'].includes(field.type) && text.startsWith('{');
  return isJson ? parseJson(text) : entryFromText(field, text);
}

function inputFrom(text: string, field: FieldDefinition): unknown {
  if (!field.multiple || text === '') return entryFrom(text, field);
  if (text.startsWith('[')) return parseJson(text);
  const entries = text.split(field.type === 'location' ? ';' : /[,;]/).map((entry) => entry.trim());
  return entries.filter(Boolean).map((entry) => entryFrom(entry, field));
}

function readText(config: Config, field: FieldDefinition, text: string): { value?: Value; fault?: string } {
  const context = plainContext();
  const { entries, faults } = readValue(field, inputFrom(text.trim(), field), context, config);
  if (entries.length > mostEntries(field)) faults.push(tooMany(field, entries.length));
  if (context.images.size > 0) return { fault: 'A signature cannot come from an object.' };
  return faults[0] ? { fault: faults[0].detail } : { value: toValue(field, entries) };
}

export interface ObjectValues {
  accepted: Accepted;
  attributes: Record<string, string>;
  flags: Flag[];
}

/** What an object's labels give a file. A bad one becomes a flag, and what a person or automation set stays. */
export function valuesFromLabels(config: Config, file: FileState, { pairs, fault }: Unpacked): ObjectValues {
  const flags: Flag[] = fault ? [{ code: BAD_OBJECT_VALUE, detail: `x-amz-meta-packed: ${fault}` }] : [];
  const accepted: Accepted = {};
  const attributes = new Map<string, string>();
  const names = new Set(Object.keys(file.attributes));
  const origin: Origin = { source: 'upload', by: null, at: nowIso() };

  for (const [name, text] of pairs) {
    const field = fieldFor(config, name);
    if (!field) {
      const fits = AttributeKey.safeParse(name).success && (names.has(name) || names.size < MAX_ATTRIBUTES);
      if (fits) names.add(name);
      if (fits) attributes.set(name, text);
      else flags.push({ code: BAD_OBJECT_VALUE, detail: `${quote(name)} cannot become an attribute.` });
      continue;
    }
    const { key } = field;
    const { value, fault } = readText(config, layoutOf(config, file).uses.get(key)?.field ?? field, text);
    if (fault)
      flags.push({ field: key, code: BAD_OBJECT_VALUE, detail: `The object says ${quote(text)}. ${fault}` });
    const isOpen = ['upload', 'default', 'extraction', undefined].includes(own(file.origins, key)?.source);
    if (value !== undefined && isOpen && !sameValue(value, own(file.fields, key)))
      accepted[key] = { value, origin };
  }
  return { accepted, attributes: Object.fromEntries(attributes), flags };
}
