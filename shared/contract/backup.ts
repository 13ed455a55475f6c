import * as z from 'zod';
import { DecisionRecord } from './approvals.ts';
import { Comment, MAX_COMMENT_CHARACTERS } from './comments.ts';
import { Instant, Key, Path, pageOf } from './common.ts';
import { eventNames } from './events.ts';
import { Lesson } from './lessons.ts';
import { defineRoute } from './route.ts';
import { Box, Flag, Origin, originSources } from './values.ts';

const FileId = z.string().regex(/^[0-9a-f]{24}$/);
const Version = z.int().min(1);
const Stored = z.json().refine((value) => value !== null, 'A value is never null.');

const Suggestion = z.object({
  field: z.string(),
  value: Stored,
  extractor: z.string(),
  confidence: z.number(),
  text: z.string(),
  box: Box.optional(),
});

/** What extraction knows of a file besides its values. `given` and `rejected` hold hashes of values. */
const Extracted = z.object({
  text: z.string().optional(),
  notes: z
    .object({
      suggestions: z.array(Suggestion),
      given: z.record(z.string(), z.string()),
      rejected: z.array(z.string()),
      confirmed: z.object({ content: z.string(), at: Instant }).optional(),
      forgottenAt: Instant.optional(),
      identity: z.string().optional(),
    })
    .optional(),
  lesson: Lesson.optional(),
  isUnconfirmed: z.boolean().optional(),
});
export type Extracted = z.output<typeof Extracted>;

const StoredObject = z.object({
  share: Key,
  path: Path,
  size: z.int().min(0),
  modifiedAt: Instant,
  etag: z.string().optional(),
  objectVersion: z.string(),
});
const Marked = z.literal(true).optional();

/** A change of a file's object, from which its versions are found in the bucket. */
const TrailEntry = z.object({
  version: Version,
  left: StoredObject.optional(),
  backTo: z.string().optional(),
  whole: Marked,
  steps: z.array(
    StoredObject.extend({ by: z.string().nullable(), inPlace: Marked, carried: Marked, ownCopy: Marked }),
  ),
});

const FileEntry = z.object({
  type: z.literal('file'),
  id: FileId,
  version: Version,
  share: Key,
  path: Path,
  size: z.int().min(0),
  contentType: z.string().nullable(),
  modifiedAt: Instant,
  deletedAt: Instant.optional(),
  keptUntil: Instant.optional(),
  etag: z.string().optional(),
  objectVersion: z.string().optional(),
  trail: z.array(TrailEntry).optional(),
  fields: z.record(z.string(), Stored),
  origins: z.record(z.string(), Origin),
  attributes: z.record(z.string(), z.string()),
  flags: z.array(Flag).optional(),
  extracted: Extracted.optional(),
});
export type FileEntry = z.output<typeof FileEntry>;

const HistoryEntry = z.object({
  type: z.literal('history'),
  file: FileId,
  version: Version,
  at: Instant,
  event: z.enum(eventNames),
  source: z.enum([...originSources, 'bucket']),
  by: z.string().nullable(),
  changes: z.record(z.string(), z.object({ from: z.json(), to: z.json() })),
  decision: DecisionRecord.optional(),
  from: z.object({ share: z.string(), path: z.string() }).optional(),
});

const ImageEntry = z.object({
  type: z.literal('image'),
  dataUrl: z.string().regex(/^data:image\/(png|jpeg);base64,/),
});

const CommentEntry = z.object({
  ...Comment.shape,
  type: z.literal('comment'),
  file: FileId,
  id: z.string().regex(/^[0-9a-f]{24}$/),
  text: z.string().max(MAX_COMMENT_CHARACTERS),
});
export type CommentEntry = z.output<typeof CommentEntry>;

export const BackupEntry = z.discriminatedUnion('type', [FileEntry, HistoryEntry, ImageEntry, CommentEntry]);
export type BackupEntry = z.output<typeof BackupEntry>;

const Restored = z.object({
  files: z.int(),
  problems: z.array(z.object({ share: z.string(), path: z.string(), detail: z.string() })),
});
export type Restored = z.output<typeof Restored>;

export const backup = {
  read: defineRoute({
    method: 'GET',
    path: '/v1/backup',
    summary: "Every file's record as it is stored, each after its history, signatures and comments",
    access: 'admin',
    query: z.strictObject({ cursor: z.string().min(1).optional() }),
    response: pageOf(z.looseObject({ type: z.enum(['file', 'history', 'image', 'comment']) })),
  }),
  restore: defineRoute({
    method: 'PUT',
    path: '/v1/backup',
    summary: 'Restores entries of a backup, given as a gzipped JSON array in their order. Safe to repeat',
    access: 'admin',
    rawBody: ['application/gzip'],
    response: Restored,
  }),
};
