import * as z from 'zod';

/** One way to tell where a value stands. */
const Anchor = z.object({
  /** After the label in its cell, in a cell to the label's right, under the label, or at a place on the page. */
  side: z.enum(['after', 'right', 'below', 'at']),
  label: z.string(),
  /** How many words, or lines, come in between. */
  skip: z.int(),
  /** Which of several places that fit. */
  pick: z.enum(['first', 'last']),
  /** Where a text ends: at the end of the cell, before this word, or after so many words. */
  end: z.union([z.null(), z.string(), z.int()]),
});
export type Anchor = z.output<typeof Anchor>;

/** Where a person took one field's value from. No anchors mean that what was learned before was wrong here. */
const Example = z.object({
  at: z.string(),
  anchors: z.array(Anchor),
  /** The value's left and right edge and its line, in fractions of the page. */
  left: z.number(),
  right: z.number(),
  y: z.number(),
  hasDigits: z.boolean(),
  dateOrder: z.enum(['dayFirst', 'monthFirst']).optional(),
});
export type Example = z.output<typeof Example>;

/** What one document has taught. Backups carry it. */
export const Lesson = z.object({
  file: z.string(),
  share: z.string(),
  path: z.string(),
  layout: z.object({
    /** Hashes of the words that begin its cells. */
    marks: z.array(z.string()),
    sellerIds: z.array(z.string()),
    /** The seller as it was read, in small letters. */
    letterhead: z.string().optional(),
  }),
  examples: z.record(z.string(), Example),
  seller: z.object({ name: z.string(), field: z.string(), at: z.string() }).optional(),
});
export type Lesson = z.output<typeof Lesson>;
