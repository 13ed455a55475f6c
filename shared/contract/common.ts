import * as z from 'zod';

function keyOf(pattern: RegExp, rule: string): z.ZodString {
  return z
    .string()
    .regex(pattern, `A key has up to 64 characters: ${rule}.`)
    .refine((key) => !(key in Object.prototype), 'This key is reserved. Choose another.');
}

export const Key = keyOf(/^[A-Za-z0-9][\w-]{0,63}$/, 'letters, digits, _ and -');
export const FieldKey = keyOf(/^[A-Za-z][\w-]{0,63}$/, 'a letter, then letters, digits, _ and -');
export const PersonKey = keyOf(/^[A-Za-z0-9][\w.@-]{0,63}$/, 'letters, digits, _, -, . and @');

export const Id = z.string().min(1).max(200);
export const Name = z.string().trim().min(1).max(200);
export const Instant = z.iso.datetime({ offset: true });

export const byKey = z.strictObject({ key: Key });
export const byId = z.strictObject({ id: Id });

export const Subject = z
  .string()
  .regex(/^(everyone|(user|group):[\w.@-]{1,64})$/, 'Use "everyone", "user:KEY" or "group:KEY".');

export const MAX_KEY_BYTES = 1024;

export const Path = z
  .string()
  .refine(
    (path) => new TextEncoder().encode(path).length <= MAX_KEY_BYTES,
    `A path has at most ${MAX_KEY_BYTES} bytes.`,
  )
  .describe('Relative to the share, with no leading slash. A folder ends in "/", and the root is "".');

export const FolderPath = Path.refine(
  (path) => path === '' || path.endsWith('/'),
  'A folder\'s path ends in "/". The root is "".',
);

/** A path that something is to be created at. The bucket may hold stranger ones, and those can be read. */
export const NewPath = Path.refine(
  (path) => !/(^|\/)\.{1,2}(\/|$)|^\/|\/\/|\p{Cc}/u.test(path),
  'A path has no leading slash, no empty, "." or ".." part, and no control characters.',
);

export const TimeZone = z.string().refine((timeZone) => {
  try {
    new Intl.DateTimeFormat('en', { timeZone });
    return true;
  } catch {
    return false;
  }
}, 'Use an IANA time zone, such as "Europe/Berlin".');

export const Locale = z.string().refine((locale) => {
  try {
    return Intl.NumberFormat.supportedLocalesOf(locale).length > 0;
  } catch {
    return false;
  }
}, 'Use a language tag, such as "de-DE".');

export const QueryFlag = z.enum(['true', 'false']).transform((flag) => flag === 'true');

export const MAX_LIMIT = 1000;

export const pageQuery = {
  limit: z.coerce.number<number>().int().min(1).max(MAX_LIMIT).default(100),
  cursor: z.string().min(1).optional(),
};

export const PageQuery = z.strictObject(pageQuery);

export function pageOf<T extends z.ZodType>(
  item: T,
): z.ZodObject<{ items: z.ZodArray<T>; nextCursor: z.ZodNullable<z.ZodString> }> {
  return z.object({ items: z.array(item), nextCursor: z.string().nullable() });
}

const Warning = z.object({ code: z.string(), detail: z.string() }).meta({ id: 'Warning' });
export type Warning = z.output<typeof Warning>;

export const Warnings = z.array(Warning).describe('What is allowed, and probably not meant.');

const Fault = z.object({ field: z.string().optional(), code: z.string(), detail: z.string() });

export const ProblemBody = z
  .object({
    title: z.string(),
    status: z.int(),
    code: z.string(),
    detail: z.string(),
    errors: z.array(Fault),
    message: z
      .string()
      .optional()
      .describe("Only from the local runner, where it refuses in API Gateway's place."),
  })
  .meta({ id: 'Problem' });
export type ProblemBody = z.output<typeof ProblemBody>;
