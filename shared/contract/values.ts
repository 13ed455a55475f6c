import * as z from 'zod';
import { Instant } from './common.ts';

export const originSources = ['user', 'automation', 'extraction', 'import', 'default', 'upload'] as const;
export type OriginSource = (typeof originSources)[number];

const Added = z.object({ by: z.string().nullable(), at: Instant });

export const Box = z
  .object({ page: z.int(), left: z.number(), top: z.number(), right: z.number(), bottom: z.number() })
  .describe(
    "Where a value stands, in fractions of the page's width and height from its top left. Pages count from 1.",
  )
  .meta({ id: 'Box' });
export type Box = z.output<typeof Box>;

export const Origin = z
  .object({
    source: z.enum(originSources),
    ...Added.shape,
    entries: z.array(Added).optional().describe('For a multiple field: who added each entry, and when.'),
    extractor: z.string().optional(),
    confidence: z.number().optional(),
    text: z.string().optional().describe('The text that an extracted value came from.'),
    box: Box.optional(),
    content: z
      .union([z.string(), z.array(z.string().nullable())])
      .optional()
      .describe(
        'Only in backups and events: marks of the earlier content that the value, or each entry, was set for.',
      ),
  })
  .meta({ id: 'Origin' });
export type Origin = z.output<typeof Origin>;

export const Flag = z
  .object({
    field: z
      .string()
      .optional()
      .describe('A field key or $attributes.KEY. Absent if the file as a whole is meant.'),
    code: z.string(),
    detail: z.string().optional(),
    category: z.string().optional(),
    entries: z
      .array(z.int())
      .optional()
      .describe('For content_changed on a multiple field: the indexes of the void entries.'),
    candidates: z
      .array(z.object({ id: z.string(), share: z.string(), path: z.string() }))
      .optional()
      .describe('For ambiguous_match and earlier_values: the files that it may have come from.'),
    duplicateOf: z
      .object({ id: z.string(), share: z.string(), path: z.string() })
      .optional()
      .describe(
        'For possible_duplicate: the earlier file. The flag exists only for those who may read that one.',
      ),
  })
  .meta({ id: 'Flag' });
export type Flag = z.output<typeof Flag>;

export const Values = z.record(z.string(), z.unknown());

const Entries = z.record(z.string(), z.array(z.unknown()));

export const fieldChanges = {
  set: Values.optional(),
  fill: Values.optional().describe('Sets only what is unset.'),
  append: Entries.optional(),
  remove: Entries.optional(),
  clear: z.array(z.string()).optional(),
};

export const FieldChanges = z.strictObject(fieldChanges).meta({ id: 'FieldChanges' });
export type FieldChanges = z.output<typeof FieldChanges>;

export const MAX_ATTRIBUTES = 200;

export const AttributeKey = z
  .string()
  .min(1)
  .max(255)
  .regex(/^\P{Cc}*$/u, "An attribute's key is one line of text.");

export const AttributeChanges = z.strictObject({
  set: z.record(AttributeKey, z.string().max(10_000)).optional(),
  clear: z.array(z.string()).optional(),
});
export type AttributeChanges = z.output<typeof AttributeChanges>;
