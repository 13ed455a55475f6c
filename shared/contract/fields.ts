import * as z from 'zod';
import { FieldKey, Name, Subject } from './common.ts';

export const MAX_ENTRIES = 1000;
export const MAX_OPTIONS = 10_000;

const fieldRights = ['show', 'write', 'edit', 'append'] as const;
export type FieldRight = (typeof fieldRights)[number];

const Permission = z.strictObject({
  subject: Subject,
  allow: z.array(z.enum(fieldRights)).optional(),
  deny: z.array(z.enum(fieldRights)).optional(),
});
export type Permission = z.output<typeof Permission>;

const precisions = ['year', 'month', 'day', 'hour', 'minute'] as const;
export const Precision = z.enum(precisions);
export type Precision = z.output<typeof Precision>;

const OptionText = z
  .string()
  .min(1)
  .max(200)
  .regex(/^\P{Cc}*$/u, 'An option is one line of text.');
export const Option = z.union([
  OptionText,
  z.strictObject({ key: OptionText, label: OptionText.optional() }),
]);
export type Option = z.output<typeof Option>;
export const Options = z.array(Option).max(MAX_OPTIONS);

const amounts = {
  min: z.number().optional(),
  max: z.number().optional(),
  decimals: z.int().min(0).max(15).optional(),
  allowed: z.array(z.number()).max(MAX_OPTIONS).optional(),
};

const Currency = z.string().regex(/^[A-Z]{3}$/, 'Use a three-letter code, such as "EUR".');

const part = {
  key: FieldKey,
  name: Name,
  description: z.string().max(2000).optional(),
};

const field = {
  ...part,
  multiple: z.boolean().optional(),
  maxItems: z.int().min(1).max(MAX_ENTRIES).optional(),
  filterable: z.boolean().optional().describe('Offers the field as a facet.'),
  fromObject: z.boolean().optional().describe('Filled from a metadata header or tag named after it.'),
  mirrorToTag: z.boolean().optional().describe('Copied to an object tag named after it.'),
  boundToContent: z
    .boolean()
    .optional()
    .describe(
      'A value is flagged content_changed under other bytes than it was set for. A signature always is.',
    ),
  permissions: z.array(Permission).max(200).optional().describe('Replaces the default: show for everyone.'),
};

/** The types that a field and a record's part can both have, each with the `shared` properties. */
function plainTypes<Shared extends z.ZodRawShape>(shared: Shared) {
  return [
    z.strictObject({
      ...shared,
      type: z.literal('string'),
      maxLength: z.int().min(1).max(10_000).optional().describe('In characters. The default is 100.'),
      allowed: z.array(z.string().max(10_000)).max(MAX_OPTIONS).optional(),
      pattern: z.string().max(500).optional().describe('RE2 syntax. The whole value must match.'),
    }),
    z.strictObject({ ...shared, type: z.literal('text') }),
    z.strictObject({ ...shared, type: z.literal('url') }),
    z.strictObject({ ...shared, type: z.literal('number'), ...amounts }),
    z.strictObject({
      ...shared,
      type: z.literal('money'),
      ...amounts,
      currency: Currency.optional().describe('The currency of an amount that is given without one.'),
    }),
    z.strictObject({ ...shared, type: z.literal('boolean') }),
    z.strictObject({
      ...shared,
      type: z.literal('date'),
      precision: Precision.optional(),
      min: z.string().max(40).optional(),
      max: z.string().max(40).optional(),
    }),
    z.strictObject({ ...shared, type: z.literal('select'), options: Options }),
    z.strictObject({ ...shared, type: z.literal('location') }),
    z.strictObject({ ...shared, type: z.literal('signature') }),
    z.strictObject({
      ...shared,
      type: z.literal('delegate'),
      subjects: z.enum(['users', 'groups', 'both']).optional(),
    }),
    z.strictObject({ ...shared, type: z.literal('file') }),
  ] as const;
}

const PartDefinition = z.discriminatedUnion('type', plainTypes(part)).meta({ id: 'RecordPart' });
export type PartDefinition = z.output<typeof PartDefinition>;

function fieldTypes<Shared extends z.ZodRawShape>(shared: Shared) {
  const record = z.strictObject({
    ...shared,
    type: z.literal('record'),
    fields: z.array(PartDefinition).min(1).max(50),
  });
  return [...plainTypes(shared), record] as const;
}

export const FieldDefinition = z.discriminatedUnion('type', fieldTypes(field)).meta({ id: 'Field' });
export type FieldDefinition = z.output<typeof FieldDefinition>;
export type FieldTypeName = FieldDefinition['type'];
export type FieldOf<T extends FieldTypeName> = Extract<FieldDefinition, { type: T }>;

/** A field whose key is in the URL. */
export const FieldBody = z
  .discriminatedUnion('type', fieldTypes({ ...field, key: FieldKey.optional() }))
  .meta({ id: 'FieldBody' });
