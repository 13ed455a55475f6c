import * as z from 'zod';
import { byId, byKey, FieldKey, FolderPath, Id, Key, Name, PageQuery, pageOf, pageQuery } from './common.ts';
import { File } from './files.ts';
import { Filter } from './filter.ts';
import { jobRoute } from './jobs.ts';
import { defineRoute } from './route.ts';
import { Box, Flag } from './values.ts';

const invoiceParts = [
  'number',
  'date',
  'dueDate',
  'seller',
  'buyer',
  'currency',
  'total',
  'net',
  'tax',
  'iban',
  'sellerTaxId',
  'orderNumber',
  'paymentReference',
] as const;
export type InvoicePart = (typeof invoiceParts)[number];

export const lineParts = [
  'position',
  'code',
  'description',
  'quantity',
  'unit',
  'unitPrice',
  'taxRate',
  'net',
] as const;
export type LinePart = (typeof lineParts)[number];

const Phrase = z.string().trim().min(1).max(200);
const Fraction = z.number().min(0).max(1);

const Area = z
  .strictObject({
    page: z.int().min(-1).default(1).describe('From 1. The last page is -1.'),
    left: Fraction,
    top: Fraction,
    right: Fraction,
    bottom: Fraction,
  })
  .refine(({ page }) => page !== 0, 'Pages count from 1.')
  .refine(({ left, top, right, bottom }) => left < right && top < bottom, 'The area is empty.')
  .describe("In fractions of the page's width and height, from its top left corner.");
export type Area = z.output<typeof Area>;

const Rule = z
  .strictObject({
    label: Phrase.optional().describe('The value follows these words, or stands below them.'),
    pattern: z.string().min(1).max(500).optional().describe('RE2 syntax. The value is its first group.'),
    area: Area.optional(),
    value: Phrase.optional().describe('A fixed value.'),
  })
  .refine((rule) => Object.keys(rule).length === 1, 'Give exactly one of label, pattern, area and value.');
export type Rule = z.output<typeof Rule>;

export const CUSTOM_NAME = /^[A-Za-z][\w-]{0,63}$/;
const MAX_CUSTOM_RULES = 50;

const CustomRules = z
  .record(z.string().regex(CUSTOM_NAME, 'Begin with a letter, and use letters, digits, _ and -.'), Rule)
  .refine((rules) => Object.keys(rules).length <= MAX_CUSTOM_RULES, `Give at most ${MAX_CUSTOM_RULES} rules.`)
  .describe('Rules for further values. A category names one as custom.NAME.');

export const Template = z
  .strictObject({
    key: Key,
    name: Name,
    keywords: z.array(Phrase).min(1).max(20).describe('All of them must be in the text, in any case.'),
    decimalMark: z.enum(['.', ',']).optional(),
    dateOrder: z.enum(['dayFirst', 'monthFirst']).optional(),
    fields: z.partialRecord(z.enum(invoiceParts), Rule).default({}),
    custom: CustomRules.optional(),
    lines: z
      .strictObject({
        columns: z
          .partialRecord(z.enum(lineParts), Phrase)
          .refine((columns) => Object.keys(columns).length > 1, 'Name at least two columns.')
          .describe('The heading of each column.'),
        end: Phrase.optional().describe('Words in the first line after the table.'),
      })
      .optional(),
  })
  .meta({ id: 'Template' });
export type Template = z.output<typeof Template>;

const TemplateBody = Template.partial({ key: true });

const evidence = {
  value: z.unknown(),
  extractor: z.string(),
  confidence: z.number(),
  text: z.string().describe('The text that the value came from.'),
  box: Box.optional(),
};

export const Suggestion = z.object({ field: z.string(), ...evidence }).meta({ id: 'Suggestion' });
export type Suggestion = z.output<typeof Suggestion>;

const Trial = z
  .object({
    matches: z.boolean().describe('Whether its keywords would pick the template for this file.'),
    missingKeywords: z.array(z.string()),
    values: z.array(z.object({ name: z.string(), ...evidence })),
    unmatched: z.array(z.string()).describe("The template's fields for which it found nothing."),
    flags: z.array(Flag),
    text: z.string().describe('The beginning of the text, as patterns see it.'),
  })
  .meta({ id: 'TemplateTrial' });
export type Trial = z.output<typeof Trial>;

const answerSuggestion = {
  method: 'POST',
  access: 'write',
  params: z.strictObject({ id: Id, field: FieldKey }),
  response: File,
  conditional: true,
} as const;

const oneTemplate = { path: '/v1/extraction/templates/{key}', access: 'admin', params: byKey } as const;

export const extraction = {
  listNames: defineRoute({
    method: 'GET',
    path: '/v1/extraction/names',
    summary: "What a category's extract map can name, and the types of field that each can fill",
    access: 'user',
    response: pageOf(z.object({ name: z.string(), fieldTypes: z.array(z.string()) })),
  }),
  extract: defineRoute({
    ...jobRoute,
    path: '/v1/files/{id}/extract',
    summary: 'Reads a file again',
    access: 'write',
    params: byId,
  }),
  backfill: defineRoute({
    ...jobRoute,
    path: '/v1/extraction/backfill',
    summary: 'Reads the existing files that a category extracts from',
    access: 'admin',
    body: z.strictObject({
      filter: Filter.optional(),
      share: Key.optional(),
      folder: FolderPath.optional(),
      dryRun: z.boolean().optional(),
    }),
  }),
  text: defineRoute({
    method: 'GET',
    path: '/v1/files/{id}/text',
    summary: "A file's text",
    access: 'read',
    params: byId,
    response: z.object({ text: z.string() }),
  }),
  listSuggested: defineRoute({
    method: 'GET',
    path: '/v1/suggestions',
    summary: 'The files that have suggestions',
    access: 'read',
    query: z.strictObject({ share: Key.optional(), folder: FolderPath.optional(), ...pageQuery }),
    response: pageOf(z.object({ file: File, suggestions: z.array(Suggestion) })),
  }),
  listSuggestions: defineRoute({
    method: 'GET',
    path: '/v1/files/{id}/suggestions',
    summary: "A file's suggestions",
    access: 'read',
    params: byId,
    response: pageOf(Suggestion),
  }),
  accept: defineRoute({
    ...answerSuggestion,
    path: '/v1/files/{id}/suggestions/{field}/accept',
    summary: "Writes a suggestion as the caller's own value",
  }),
  reject: defineRoute({
    ...answerSuggestion,
    path: '/v1/files/{id}/suggestions/{field}/reject',
    summary: 'Drops a suggestion. That value is not offered again',
  }),
  listTemplates: defineRoute({
    method: 'GET',
    path: '/v1/extraction/templates',
    summary: 'The templates for invoices',
    access: 'admin',
    query: PageQuery,
    response: pageOf(Template),
  }),
  getTemplate: defineRoute({ ...oneTemplate, method: 'GET', summary: 'A template', response: Template }),
  putTemplate: defineRoute({
    ...oneTemplate,
    method: 'PUT',
    summary: 'Creates or replaces a template',
    body: TemplateBody,
    response: Template,
  }),
  deleteTemplate: defineRoute({ ...oneTemplate, method: 'DELETE', summary: 'Deletes a template' }),
  tryTemplate: defineRoute({
    method: 'POST',
    path: '/v1/extraction/try',
    summary: 'Shows what a template, and then general reading, find in a file. Nothing is saved',
    access: 'admin',
    onlyReads: true,
    body: z.strictObject({
      file: Id,
      template: z.union([Key, TemplateBody]).describe("A saved template's key, or a template."),
    }),
    response: Trial,
  }),
};
