import * as z from 'zod';
import { MAX_ASSIGNEES } from './approvals.ts';
import { FieldKey, Key } from './common.ts';
import { Duration } from './durations.ts';
import { CUSTOM_EVENT } from './events.ts';
import { Filter } from './filter.ts';
import { Collation, TextMode } from './search.ts';
import { fieldChanges } from './values.ts';

const Text = z
  .string()
  .max(100_000)
  .describe('Takes templates, such as {{ file.fields.vendor }} or {{ event.at | local_date }}.');
const Line = z.string().min(1).max(2000).describe('Takes templates.');
const Pattern = z.string().max(1024).describe('Takes patterns, such as %Y, and templates.');
const Expression = z.string().min(1).max(2000).describe('Such as: steps.total > 100 and file.fields.paid');

const Retry = z.strictObject({
  attempts: z.int().min(1).max(20).describe('In all, with the first.'),
  delay: Duration.optional().describe('Before the second attempt. The default is 2 seconds.'),
  backoff: z
    .number()
    .min(1)
    .max(10)
    .optional()
    .describe('What each pause is multiplied by. The default is 2.'),
});
export type Retry = z.output<typeof Retry>;

const common = {
  key: FieldKey.optional().describe('Later steps find the result as steps.KEY.'),
  if: z.union([Expression, Filter]).optional().describe('The step is skipped unless this holds.'),
  retry: Retry.optional(),
};

const selection = {
  share: Key.optional().describe("The default is the file's."),
  path: Pattern.optional().describe("Folders, with * and **. Without it, the run's own file or folder."),
  source: Pattern.optional().describe('A glob for the names of files in those folders.'),
  limit: z.int().min(1).optional().describe('Only so many of the newest in each folder.'),
};

const destinations = z.array(Pattern.min(1)).min(1).max(20);

const renaming = { replaceFrom: Pattern.min(1).optional(), replaceTo: Pattern.optional() };

const transfer = {
  ...selection,
  ...renaming,
  destinations: destinations.optional().describe('One that ends in "/" is a folder. The default is "./".'),
  onConflict: z.enum(['fail', 'skip', 'rename', 'overwrite']).optional().describe('The default is "fail".'),
};

const Deadline = Line.optional().describe('A time from now, such as "14 days", or a date. Takes templates.');

const request = {
  ...selection,
  ...renaming,
  assignee: Line.describe('"user:KEY" or "group:KEY". Takes templates.'),
  message: Line.optional(),
  deadline: Deadline,
};

const approval = {
  type: z.literal('approval'),
  assignees: z
    .array(Line)
    .min(1)
    .max(MAX_ASSIGNEES)
    .describe(
      '"user:KEY" or "group:KEY", or a template that gives them, such as {{ file.fields.approver }}.',
    ),
  need: z.enum(['any', 'all']).optional().describe('How many assignees must approve. The default is "any".'),
  message: Line.optional(),
  deadline: Deadline,
  allowSelf: z.boolean().optional().describe('Lets whoever set the run off approve it.'),
};

const Addresses = z.union([Line, z.array(Line).min(1).max(50)]);

/** Every type of step but the approval, each with the `shared` properties. */
function stepTypes<Shared extends z.ZodRawShape>(shared: Shared) {
  const step = <Type extends string, Shape extends z.ZodRawShape>(type: Type, shape: Shape) =>
    z.strictObject({ type: z.literal(type), ...shape, ...shared });
  return [
    step('setFields', {
      file: Line.optional().describe("A file's id. The default is the run's."),
      ...fieldChanges,
    }),
    step('script', {
      code: z.string().min(1).max(200_000).describe('The body of an async JavaScript function.'),
      timeout: z.number().min(0.1).max(60).optional().describe('In seconds. The default is 10.'),
    }),
    step('condition', { filter: Filter.optional(), expression: Expression.optional() }),
    step('search', {
      filter: Filter.optional(),
      text: Line.optional(),
      textMode: TextMode.optional(),
      share: Key.optional(),
      folder: Text.optional(),
      sort: z.array(z.string()).max(5).optional(),
      collation: Collation.optional(),
      limit: z.int().min(0).max(1000).optional(),
    }),
    step('call', {
      automation: Key,
      inputs: z.unknown().optional().describe('An array runs the automation once for each element.'),
    }),
    step('wait', {
      duration: Line.optional().describe('Such as "3 days". At most a year.'),
      until: Line.optional().describe('A date or an instant.'),
    }),
    step('fail', { message: Line }),
    step('log', { message: Text, level: z.enum(['info', 'warn', 'error']).optional() }),
    step('emit', {
      event: z.string().regex(CUSTOM_EVENT, 'Use "custom." and then letters, digits, _ and -.'),
      data: z.unknown().optional(),
    }),
    step('email', {
      to: Addresses.describe('Addresses, "user:KEY" or "group:KEY".'),
      subject: Line,
      body: Text,
      replyTo: Line.optional(),
    }),
    step('http', {
      url: Line,
      method: z.enum(['GET', 'POST', 'PUT', 'PATCH', 'DELETE']).optional().describe('The default is POST.'),
      headers: z.record(z.string().regex(/^[\w-]{1,100}$/, "Use a header's name."), Text).optional(),
      body: z
        .unknown()
        .optional()
        .describe('Text, or anything else as JSON. The default describes the event.'),
      secret: Key.optional().describe('The key of the secret that signs the message.'),
    }),
    step('createFolder', { ...selection, destinations }),
    step('copy', transfer),
    step('move', transfer),
    step('delete', selection),
    step('requestFile', { ...request, destinations: destinations.optional() }),
    step('requestMove', { ...request, destinations }),
    step('extension', {
      name: z.string().min(1).max(200).describe('"EXTENSION.STEP", of an extension that is deployed.'),
      options: z.record(z.string(), z.unknown()).optional().describe('Takes templates.'),
    }),
  ] as const;
}

/** A step in a branch, which has no branch of its own. */
const PlainStep = z
  .discriminatedUnion('type', [...stepTypes(common), z.strictObject({ ...approval, ...common })])
  .meta({ id: 'PlainStep' });

const failureHandling = {
  onFailure: z.array(PlainStep).min(1).max(20).optional().describe('Runs in place of the remaining steps.'),
  continueOnFailure: z.boolean().optional().describe('Goes on with the next step after a failure.'),
};

const ApprovalStep = z.strictObject({
  ...approval,
  onReject: z.array(PlainStep).max(20).optional().describe('Runs in place of the remaining steps.'),
  ...common,
  ...failureHandling,
});

const AnyStep = z
  .discriminatedUnion('type', [...stepTypes({ ...common, ...failureHandling }), ApprovalStep])
  .meta({ id: 'Step' });
export type Step = z.output<typeof AnyStep>;

/** Declaration files refer to this by name, where they would spell every step out for each route. */
export interface StepSchema extends z.ZodType<Step, z.input<typeof AnyStep>> {}
export const Step: StepSchema = AnyStep;
export type StepOf<T extends Step['type']> = Extract<Step, { type: T }>;
