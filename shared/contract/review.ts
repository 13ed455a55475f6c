import * as z from 'zod';
import { byId, FolderPath, Id, Instant, Key, PageQuery, pageOf, pageQuery } from './common.ts';
import { Suggestion } from './extraction.ts';
import { File } from './files.ts';
import { defineRoute } from './route.ts';
import { Box, fieldChanges } from './values.ts';

const Word = z.object({
  text: z.string(),
  box: Box,
  startsCell: z.boolean().optional().describe('A wide gap comes before it.'),
  amount: z.number().optional().describe('The number that it is, or is a part of.'),
  date: z.string().optional().describe('The day that it is, or is a part of.'),
});
export type Word = z.output<typeof Word>;

const DocumentPage = z.object({
  number: z.int(),
  width: z.number(),
  height: z.number(),
  turn: z.int().describe('By how many degrees to turn it clockwise to read it: 0, 90, 180 or 270.'),
  isFlowing: z
    .boolean()
    .describe('The format has no pages, as plain text has none, so the boxes are made up.'),
  lines: z.array(z.array(Word)),
});
export type DocumentPage = z.output<typeof DocumentPage>;

const DocumentPages = z
  .object({
    pages: z.array(DocumentPage),
    invoice: z
      .record(z.string(), z.unknown())
      .optional()
      .describe('What an e-invoice states, by the names after "invoice.".'),
  })
  .meta({ id: 'DocumentPages' });
export type DocumentPages = z.output<typeof DocumentPages>;

const Review = z
  .object({
    file: File,
    extract: z
      .record(z.string(), z.string())
      .describe("The fields that the file's categories read from it, each with its name."),
    suggestions: z.array(Suggestion),
  })
  .meta({ id: 'Review' });
export type Review = z.output<typeof Review>;

const LearnedLayout = z
  .object({
    id: Id,
    at: Instant.describe('When it last learned something.'),
    files: z
      .array(z.object({ id: Id, share: z.string(), path: z.string() }))
      .describe('The files that taught it.'),
    seller: z.string().optional().describe('The confirmed name of the seller.'),
    sellerIds: z.array(z.string()).describe('The tax ids and IBANs by which the seller is known.'),
    fields: z.array(
      z.object({
        field: z.string(),
        where: z.string().describe('Where the value stands, in words.'),
        isSure: z.boolean().describe('Two documents agree, so values are written, and not only suggested.'),
      }),
    ),
  })
  .meta({ id: 'LearnedLayout' });
export type LearnedLayout = z.output<typeof LearnedLayout>;

const ofFile = { params: byId, method: 'POST', access: 'write', response: File } as const;

export const review = {
  list: defineRoute({
    method: 'GET',
    path: '/v1/reviews',
    summary: 'The files that the caller may change, and that extraction has left a doubt about',
    access: 'read',
    query: z.strictObject({
      share: Key.optional(),
      folder: FolderPath.optional(),
      show: z
        .enum(['doubtful', 'unconfirmed'])
        .default('doubtful')
        .describe(
          'With unconfirmed: every document that was read for its values, and that nobody has confirmed.',
        ),
      ...pageQuery,
    }),
    response: pageOf(File),
  }),
  get: defineRoute({
    method: 'GET',
    path: '/v1/files/{id}/review',
    summary: 'A file with its extracted fields and its suggestions',
    access: 'read',
    params: byId,
    response: Review,
  }),
  pages: defineRoute({
    method: 'GET',
    path: '/v1/files/{id}/pages',
    summary: "The words on a document's pages, and what an e-invoice states",
    access: 'read',
    params: byId,
    response: DocumentPages,
  }),
  confirm: defineRoute({
    ...ofFile,
    path: '/v1/files/{id}/review',
    summary: 'Saves corrections, accepts the other suggestions, and ends the flags of extraction',
    body: z.strictObject({
      set: fieldChanges.set,
      clear: fieldChanges.clear.describe('Fields to leave empty. Their suggestions are rejected.'),
    }),
    conditional: true,
  }),
  undo: defineRoute({
    ...ofFile,
    path: '/v1/files/{id}/review/undo',
    summary: "Takes back the caller's confirmation, within a day, unless its values have changed since",
  }),
  listLearned: defineRoute({
    method: 'GET',
    path: '/v1/extraction/learned',
    summary: 'What was learned from corrections, for each layout',
    access: 'admin',
    query: PageQuery,
    response: pageOf(LearnedLayout),
  }),
  forget: defineRoute({
    method: 'DELETE',
    path: '/v1/extraction/learned/{id}',
    summary: 'Forgets what was learned about a layout and its seller. Values stay',
    access: 'admin',
    params: byId,
  }),
};
