import type { File } from '../../../contract/files.ts';
import type { StepOf } from '../../../contract/steps.ts';
import type { FieldChanges } from '../../../contract/values.ts';
import type { Services } from '../../../core/services.ts';
import { settings } from '../../../model/config/settings.ts';
import { sameValue } from '../../../model/values/value.ts';
import { own } from '../../../util/collections.ts';
import { AGAIN, memoize, retrying, Turns } from '../../../util/concurrency.ts';
import { SECOND } from '../../../util/time.ts';
import { failure } from '../faults.ts';
import type { StepContext } from '../runs/step-context.ts';
import type { StepType } from '../runs/step-type.ts';
import { changesBetween } from '../scripts/field-changes.ts';
import { hostFor } from '../scripts/host.ts';
import { runScript, ScriptFailure } from '../scripts/run-script.ts';
import { syntaxFaults } from '../scripts/syntax.ts';

const DEFAULT_SECONDS = 10;
const MAX_QUEUED_MS = 30 * SECOND;

interface Outcome {
  result: unknown;
  changes?: FieldChanges;
  /** What the fields held that the script both read and set. Its changes stand only while they still do. */
  basis: Record<string, unknown>;
}

const turnsOf = memoize((_services: Services) => new Turns());

async function execute(
  { code, timeout = DEFAULT_SECONDS }: StepOf<'script'>,
  context: StepContext,
): Promise<Outcome> {
  const { services, viewer, stage, run } = context;
  const file = await context.file();
  const scope = { ...(await context.scope(file)), secrets: await context.secrets.namedIn(code) };
  const multiple = [...viewer.fields.values()].filter((field) => field.multiple).map(({ key }) => key);
  const timeLeft = stage.kind === 'real' ? Number.POSITIVE_INFINITY : stage.deadline - Date.now();
  const { deadline } = stage;
  // The runs of one batch take turns to search, and waiting for the others is not this script's doing.
  const queuedMs = services.functions.queuing.lap(MAX_QUEUED_MS);
  const report = await runScript(services, {
    code,
    input: JSON.stringify({ scope, multiple }),
    locale: viewer.config.get(settings).locale,
    timeZone: run.timeZone,
    timeLimitMs: Math.min(timeout * SECOND, timeLeft),
    excusedMs: stage.kind === 'real' ? queuedMs : () => stage.deadline - deadline,
    log: (level, message) => context.log(level, message),
    call: hostFor(context),
  }).catch((error) => {
    // What a blocking script throws is a message for whoever made the write.
    if (!(error instanceof ScriptFailure) || !error.line || stage.kind === 'blocking') throw error;
    throw failure(error.code, `${error.message} (line ${error.line})`);
  });

  const { result = null, fields, read } = readReport(report);
  const seen = (scope as { file?: File | null }).file?.fields ?? {};
  const changes = changesBetween(
    seen,
    fields,
    read.filter((key) => multiple.includes(key)),
  );
  const builtOn = Object.keys(changes?.set ?? {}).filter((key) => read.includes(key));
  return {
    result,
    changes,
    basis: Object.fromEntries(builtOn.map((key) => [key, own(file?.fields, key) ?? null])),
  };
}

/** A script shares its interpreter with the prelude, and can spoil what that reports. */
function readReport(report: string): { result?: unknown; fields: Record<string, unknown>; read: string[] } {
  const refuseOddities = (key: string, value: unknown): unknown => {
    if (key === '__proto__') return undefined;
    return typeof value === 'string' ? value.toWellFormed() : value;
  };
  try {
    const { result, fields, read } = JSON.parse(report, refuseOddities);
    return { result, fields: { ...fields }, read: [...read] };
  } catch {
    throw failure('script_failed', "The script's result cannot be read as JSON.");
  }
}

/** Executes the script and saves its changes, unless a value that they build on has changed meanwhile. */
async function attempt(step: StepOf<'script'>, context: StepContext): Promise<Outcome | typeof AGAIN> {
  const outcome = (context.memo as Outcome | undefined) ?? (await execute(step, context));
  const { result, changes, basis } = outcome;
  if (!changes) return outcome;
  // Executed again after a crash, the script would see its own change and could answer something else.
  if (result !== null && context.memo === undefined)
    await context.remember({ ...outcome, result: context.secrets.maskValue(result) });

  let isStale = false;
  context.memo = undefined;
  await context.stage.changeFields(context.requireFileId(), context.author(), ({ fields }) => {
    isStale = Object.entries(basis).some(([key, value]) => !sameValue(own(fields, key) ?? null, value));
    return isStale ? undefined : changes;
  });
  return isStale ? AGAIN : outcome;
}

export const script: StepType<StepOf<'script'>> = {
  mayBlock: true,
  validate: ({ code }) => syntaxFaults(code),

  async run(step, context) {
    const first = await attempt(step, context);
    if (first !== AGAIN) return first.result;
    // Scripts that collide on a file take turns from here on, so that each gets through.
    const again = (): Promise<Outcome> => retrying('this file', () => attempt(step, context));
    return (await turnsOf(context.services).take(context.requireFileId(), again)).result;
  },
};
