import type { Warning } from '../../../contract/common.ts';
import type { Step } from '../../../contract/steps.ts';
import type { TriggerOf } from '../../../contract/triggers.ts';
import { isGlob } from '../../../model/filter/glob.ts';
import { catalogOf } from '../../../model/schema/catalog.ts';
import { quote } from '../../../util/text.ts';
import { fromRoot } from '../globs.ts';
import { selectsFolders } from '../triggers/scope.ts';
import { fieldsThatSetOff, fieldsUsedBy } from '../uses.ts';
import { eventsOf, fieldsReadIn, neverHasFile, type Subject, textsOf, warnIf } from './subject.ts';

const BRINGS_CONTENT = ['file.uploaded', 'file.crawled'];
const CHANGES_VALUES = /\.(fields_changed|uploaded|copied|moved|crawled|created)$/;
const WITHOUT_USER = /^(file\.(indexed|crawled)|\w+\.overdue|(approval|request)\.opened|mail\.received)$/;

/** The fields that steps read before the run first waits. */
function fieldsReadAtOnce({ viewer, automation: { steps } }: Subject): string[] {
  const waits = steps.findIndex(({ type }) => type === 'wait' || type === 'approval');
  return steps.slice(0, waits === -1 ? undefined : waits + 1).flatMap((step) => {
    const tests: Step = {
      type: 'condition',
      if: step.if,
      filter: step.type === 'condition' ? step.filter : undefined,
    };
    // An approval's message is filled in each time that it is shown.
    const texts = textsOf(step.type === 'approval' ? { ...step, message: undefined } : step);
    return [...fieldsUsedBy(viewer.config, [tests]), ...fieldsReadIn(texts)];
  });
}

function extractedLater(trigger: TriggerOf<'event'>, subject: Subject): Warning[] {
  const { viewer, automation } = subject;
  const events = eventsOf(trigger);
  const hearsValues =
    !trigger.blocking && events.some((name) => /^file\.(indexed|fields_changed)$/.test(name));
  const early = events.find((name) => BRINGS_CONTENT.includes(name));
  if (!early || hearsValues) return [];

  const categories = [...catalogOf(viewer.config).categories.values()];
  const extracted = new Set(categories.flatMap(({ definition }) => Object.keys(definition.extract ?? {})));
  const named = new Set([...fieldsThatSetOff(viewer.config, automation), ...fieldsReadAtOnce(subject)]);
  const names = [...named]
    .filter((key) => extracted.has(key))
    .map((key) => viewer.fields.get(key)?.name ?? key);
  const advice = trigger.blocking
    ? 'A blocking automation never sees extracted values. Use file.indexed, without blocking.'
    : 'Use file.indexed, which comes once the file has been read.';
  const are = names.length > 1 ? 'are' : 'is';
  const detail = `${names.join(', ')} ${are} read from the file after the upload, and ${are} not set yet at ${early}. ${advice}`;
  return warnIf(names.length > 0, trigger.blocking ? 'extracted_after_blocking' : 'extracted_later', detail);
}

function eventWarnings(trigger: TriggerOf<'event'>, subject: Subject): Warning[] {
  const { fields, fromPath, collections, share, path, extensions } = trigger;
  const events = eventsOf(trigger);
  const lacks = (pattern: RegExp): boolean => !events.some((name) => pattern.test(name));
  const never = (isWrong: unknown, reason: string): Warning[] =>
    warnIf(isWrong, 'never_fires', `It never runs: ${reason}`);
  const hasFilter = Object.keys(subject.automation.filter ?? {}).length > 0;
  const isForFolders = events.every((name) => name.startsWith('folder.'));
  const pattern = fromRoot(path ?? '');
  return [
    ...extractedLater(trigger, subject),
    ...never(
      fields && lacks(CHANGES_VALUES),
      'these events change no field. Remove "fields", or use file.fields_changed.',
    ),
    ...never(
      fromPath !== undefined && lacks(/\.(moved|copied)$/),
      'only a move or a copy comes from a path. Remove "fromPath", or use file.moved.',
    ),
    ...never(
      collections && lacks(/^(config|schema)\./),
      '"collections" is for config.changed and schema.promoted. Remove it.',
    ),
    ...never(
      neverHasFile(trigger) && (share || path || extensions || hasFilter),
      'these events have no file for a share, path, extension or filter to test. Use a condition step.',
    ),
    ...never(isForFolders && extensions, 'a folder has no extension.'),
    ...never(
      events.every((name) => name.startsWith('file.')) &&
        isGlob(pattern) &&
        /(?<!\*\*)\/$|.\*\*\/$/.test(pattern),
      `the path ${quote(path)} matches folders, and the events are about files. Write ${quote(`${path}*`)}.`,
    ),
  ];
}

function narrowingWarnings({ path, extensions = [] }: { path?: string; extensions?: string[] }): Warning[] {
  const odd = extensions.filter((extension) => /[.*?,\s]/.test(extension.replace(/^\./, '')));
  return [
    ...odd.map((extension) => ({
      code: 'never_fires',
      detail: `No file has the extension ${quote(extension)}. Give each on its own, as what follows the last dot: "pdf".`,
    })),
    ...warnIf(
      path && /\w\\[\w*]|\/\/|^\s|\s$/.test(path),
      'odd_path',
      `The path ${quote(path)} has a backslash, a double slash, or a space at one end. Check it against the folder's name.`,
    ),
  ];
}

export function triggerWarnings(subject: Subject): Warning[] {
  const { trigger, runAs } = subject.automation;
  const hasNoUser =
    ['schedule', 'date', 'webhook'].includes(trigger.type) ||
    (trigger.type === 'event' && eventsOf(trigger).every((name) => WITHOUT_USER.test(name)));
  const narrows = trigger.type === 'event' || trigger.type === 'date' || trigger.type === 'condition';
  return [
    ...(trigger.type === 'event' ? eventWarnings(trigger, subject) : []),
    ...(narrows ? narrowingWarnings(trigger) : []),
    ...warnIf(
      selectsFolders(trigger) && trigger.extensions,
      'never_fires',
      'It never runs: a path that ends in "/" selects folders, which have no extension. End it in "/*" for their files.',
    ),
    ...warnIf(
      runAs === 'user' && hasNoUser,
      'no_user',
      'It runs as the triggering user, and no user is behind this trigger. Each run will fail. Set runAs to system.',
    ),
  ];
}
