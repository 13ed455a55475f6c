import * as z from 'zod';
import { FieldKey, FolderPath, Key, Path, Subject, TimeZone } from './common.ts';
import { Duration } from './durations.ts';
import { CUSTOM_EVENT, eventMatches, eventNames } from './events.ts';
import { FieldDefinition } from './fields.ts';
import { Filter } from './filter.ts';

const EventPattern = z
  .string()
  .refine(
    (pattern) =>
      pattern === 'custom.*' ||
      CUSTOM_EVENT.test(pattern) ||
      eventNames.some((name) => eventMatches(pattern, name)),
    `No event has this name. There are: ${eventNames.join(', ')}, and custom.NAME.`,
  );

const PathPattern = z.string().max(1024).describe('A glob, or else a prefix, from the root of the share.');
const TimeOfDay = z.string().regex(/^([01]?\d|2[0-3]):[0-5]\d$/, 'Use a 24-hour time, such as "09:30".');

const narrowing = {
  share: Key.optional(),
  path: PathPattern.optional(),
  extensions: z.array(z.string().min(1).max(50)).min(1).max(100).optional(),
};

const EventTrigger = z.strictObject({
  type: z.literal('event'),
  events: z.array(EventPattern).min(1).max(50),
  ...narrowing,
  fromPath: PathPattern.optional().describe('Tests the source of a move or copy.'),
  fields: z.array(FieldKey).min(1).max(100).optional().describe('At least one of these must have changed.'),
  collections: z
    .array(z.string().min(1).max(64))
    .min(1)
    .max(50)
    .optional()
    .describe('Narrows config.changed and schema.promoted.'),
  blocking: z.boolean().optional().describe('Runs before the write, and may refuse or rewrite it.'),
  order: z.int().optional().describe('Blocking automations run from the lowest up. The default is 0.'),
});

export const weekdays = ['sun', 'mon', 'tue', 'wed', 'thu', 'fri', 'sat'] as const;

const Weekday = z.union([
  z
    .string()
    .regex(
      /^(sun|mon|tue|wed|thu|fri|sat|(sun|mon|tues|wednes|thurs|fri|satur)day)$/i,
      `Use one of ${weekdays.join(', ')}.`,
    ),
  z.int().min(0).max(7).describe('As in cron: 0 and 7 are Sunday.'),
]);

export const intervals = [
  'day',
  'week',
  'weekEnd',
  'month',
  'monthEnd',
  'quarter',
  'quarterEnd',
  'year',
  'yearEnd',
] as const;

const ScheduleSource = z.discriminatedUnion('type', [
  z.strictObject({
    type: z.literal('folder'),
    share: Key,
    path: FolderPath,
    recursive: z.boolean().optional().describe('Takes in the folders below it too.'),
  }),
  z.strictObject({
    type: z.literal('glob'),
    share: Key,
    path: FolderPath.optional(),
    pattern: z.string().min(1).max(500).describe('Relative to the path.'),
  }),
  z.strictObject({ type: z.literal('filter'), filter: Filter }),
  z.strictObject({
    type: z.literal('explicit'),
    files: z
      .array(z.strictObject({ share: Key, path: Path }))
      .min(1)
      .max(1000),
  }),
]);
export type ScheduleSource = z.output<typeof ScheduleSource>;

export const DEFAULT_MAX_FILES = 1000;

const ScheduleTrigger = z.strictObject({
  type: z.literal('schedule'),
  cron: z.string().min(1).max(200).optional().describe('Five fields, or six with the seconds first.'),
  days: z.array(Weekday).min(1).max(7).optional(),
  times: z.array(TimeOfDay).min(1).max(48).optional(),
  interval: z.enum(intervals).optional().describe('At the midnight that begins the first or the last day.'),
  timeZone: TimeZone.optional().describe('The default is UTC.'),
  source: ScheduleSource.optional().describe('The steps run once for each of these files.'),
  maxFiles: z.int().min(1).optional().describe(`The default is ${DEFAULT_MAX_FILES}.`),
});

const DateTrigger = z.strictObject({
  type: z.literal('date'),
  field: FieldKey,
  before: Duration.optional(),
  after: Duration.optional(),
  time: TimeOfDay.optional().describe('The default is midnight, or the time in the value.'),
  timeZone: TimeZone.optional(),
  ...narrowing,
});

const ConditionTrigger = z.strictObject({
  type: z.literal('condition'),
  ...narrowing,
  path: PathPattern.optional().describe('A glob, or else a prefix. One that ends in "/" selects folders.'),
});

const answers = [z.enum(['last', 'all', 'accepted']), z.strictObject({ step: FieldKey })] as const;
const Respond = z.union(answers, 'Use "last", "all", "accepted" or { "step": KEY }.');
export type Respond = z.output<typeof Respond>;

const WebhookTrigger = z.strictObject({
  type: z.literal('webhook'),
  methods: z
    .array(z.enum(['GET', 'POST']))
    .min(1)
    .max(2)
    .optional(),
  respond: Respond.optional().describe('The default is "last". "accepted" answers 202 at once.'),
  signature: z
    .strictObject({
      secret: Key.describe('The key of a secret.'),
      header: z
        .string()
        .regex(/^[\w-]{1,100}$/, "Use a header's name.")
        .optional()
        .describe("The header that holds the body's HMAC-SHA256. Without it, Standard Webhooks is expected."),
    })
    .optional(),
  rateLimit: z.int().min(1).max(6000).optional().describe('Calls a minute. The default is 600.'),
});

const inputOptions = {
  required: z.boolean().optional(),
  default: z.unknown().optional(),
  trim: z.boolean().optional().describe('Removes white space around text.'),
  slug: z.boolean().optional().describe('Turns text into lower-case words joined by "-".'),
};

export type Input = FieldDefinition & z.output<z.ZodObject<typeof inputOptions>>;

const inputTypes = FieldDefinition.options.map((option) => (option as z.ZodObject).extend(inputOptions));
export const Input = z
  .discriminatedUnion('type', inputTypes as unknown as [z.ZodObject])
  .meta({ id: 'Input' }) as z.ZodType as z.ZodType<Input, Input>;

const ManualTrigger = z.strictObject({
  type: z.literal('manual'),
  runnableBy: z.array(Subject).max(200).optional().describe('Who may run it, besides admins.'),
  requireFiles: z.boolean().optional(),
  confirm: z.string().max(2000).optional().describe('What the console asks before it runs.'),
  inputs: z.array(Input).max(50).optional(),
});

const CallTrigger = z.strictObject({ type: z.literal('call'), respond: Respond.optional() });

export const Trigger = z
  .discriminatedUnion('type', [
    EventTrigger,
    ScheduleTrigger,
    DateTrigger,
    ConditionTrigger,
    WebhookTrigger,
    ManualTrigger,
    CallTrigger,
  ])
  .meta({ id: 'Trigger' });
export type Trigger = z.output<typeof Trigger>;
export type TriggerOf<T extends Trigger['type']> = Extract<Trigger, { type: T }>;
