import type { Warning } from '../../../contract/common.ts';
import type { Step, StepOf } from '../../../contract/steps.ts';
import type { Trigger } from '../../../contract/triggers.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import { users } from '../../../model/config/people.ts';
import { parentOf } from '../../../model/files/paths.ts';
import { isGlob } from '../../../model/filter/glob.ts';
import { listSome, quote } from '../../../util/text.ts';
import { peopleBehind } from '../approvals/assignees.ts';
import { automations } from '../definitions.ts';
import { fromRoot } from '../globs.ts';
import { readablePerson } from '../text/readable.ts';
import { isTemplate } from '../text/templates.ts';
import { fieldsReadIn, neverHasFile, type Subject, warnIf } from './subject.ts';

/** Where a trigger's files are: in a share or in any, and at or below a folder. */
interface Reach {
  share: string | undefined;
  folder: string;
}

function reachOf(trigger: Trigger): Reach | undefined {
  const narrowing = trigger.type === 'schedule' ? trigger.source : trigger;
  if (!narrowing || ['manual', 'call', 'filter', 'explicit'].includes(narrowing.type)) return undefined;
  const { share, path = '' } = narrowing as { share?: string; path?: string };
  const fixed = fromRoot(isGlob(path) ? path.replace(/[*?[{].*/s, '') : path);
  return { share, folder: fixed.endsWith('/') ? fixed : parentOf(fixed) };
}

/** Where the files are not known beforehand, any grant will do. */
function mayRead(viewer: Viewer, reach: Reach | undefined, prefix: string | undefined): boolean {
  if (viewer.admin || !reach) return viewer.admin || viewer.grants.length > 0;
  // A prefix such as "invoices" is as good as always meant for the folder of that name.
  const folders = [reach.folder, ...(prefix ? [`${prefix}/`] : [])];
  return viewer.grants.some(({ share }) =>
    folders.some((path) => viewer.has('read', { share: reach.share ?? share, path })),
  );
}

function readWarnings(
  subject: string,
  people: Viewer[],
  { viewer, automation: { trigger } }: Subject,
): Warning[] {
  if (neverHasFile(trigger)) return [];
  const reach = reachOf(trigger);
  const prefix =
    'path' in trigger && trigger.path && !isGlob(trigger.path) ? fromRoot(trigger.path) : undefined;
  const lacking = people.filter((person) => !mayRead(person, reach, prefix));
  const names = listSome(lacking.map(({ user }) => readablePerson(viewer.config, user ?? '')));
  const who = subject.startsWith('user:') ? `${names} (${subject})` : `${names}, of ${subject},`;
  const where = reach?.folder
    ? `the files in ${quote(reach.folder)}`
    : reach
      ? 'every file that this runs on'
      : 'any file';
  const advice = reach && !reach.folder ? 'Grant read, or give the trigger a path.' : 'Grant read there.';
  // One member decides for everyone, and nobody expects all of them to read the file.
  const isWrong = subject === 'everyone' ? lacking.length === people.length : lacking.length > 0;
  return warnIf(
    isWrong,
    'assignee_cannot_read',
    `${who} may not read ${where}, and will not see what is asked. ${advice}`,
  );
}

function hiddenFieldWarnings(
  texts: string[],
  people: Viewer[],
  { viewer }: Subject,
  outcome: string,
): Warning[] {
  return fieldsReadIn(texts).flatMap((key) => {
    const field = viewer.fields.get(key);
    const names = people
      .filter(({ fields }) => !fields.has(key))
      .map(({ user }) => readablePerson(viewer.config, user ?? ''));
    return warnIf(
      field && names.length > 0,
      'hidden_field',
      `${field?.name} is hidden from ${listSome(names)}, ${outcome}`,
    );
  });
}

function assigneeWarnings(
  step: StepOf<'approval' | 'requestFile' | 'requestMove'>,
  about: Subject,
): Warning[] {
  const assignees = step.type === 'approval' ? step.assignees : [step.assignee];
  const isAboutOwnFile = step.type === 'approval' || (step.type === 'requestMove' && step.path === undefined);
  return assignees
    .filter((text) => !isTemplate(text))
    .flatMap((text) => {
      const subject = text === 'all' ? 'everyone' : text;
      const people = peopleBehind(about.viewer.config, { subject });
      const stored = about.viewer.config.find(automations, about.automation.key);
      if (people.length > 0 && stored?.formerApprovers?.includes(subject)) {
        const detail = `${subject} was deleted and made again. To ask the new user, save the automation again.`;
        return [{ code: 'new_assignee', detail }];
      }
      if (people.length === 0) {
        const why = subject.startsWith('user:') ? 'is disabled or deleted' : 'has no member who is enabled';
        return [{ code: 'nobody_to_ask', detail: `${subject} ${why}, so nobody will be asked.` }];
      }
      return [
        ...(isAboutOwnFile ? readWarnings(subject, people, about) : []),
        ...hiddenFieldWarnings([step.message ?? ''], people, about, 'so the message leaves it out.'),
      ];
    });
}

function recipientWarnings({ to, subject: title, body }: StepOf<'email'>, about: Subject): Warning[] {
  const { config } = about.viewer;
  const subjects = [to]
    .flat()
    .flatMap((list) => (isTemplate(list) ? [] : (list.match(/\b(user|group):[\w.@-]+/g) ?? [])));
  return subjects.flatMap((subject) => {
    const people = peopleBehind(config, { subject }).filter(
      ({ user }) => config.find(users, user ?? '')?.email,
    );
    return [
      ...warnIf(
        people.length === 0,
        'no_address',
        `${subject} has no email address, so no mail reaches them.`,
      ),
      ...hiddenFieldWarnings([title, body], people, about, 'and this mail shows it to them.'),
    ];
  });
}

/** Whether the people whom a step names will get what it sends them, and nothing that is hidden from them. */
export function peopleWarnings(step: Step, subject: Subject): Warning[] {
  if (step.type === 'email') return recipientWarnings(step, subject);
  const asks = step.type === 'approval' || step.type === 'requestFile' || step.type === 'requestMove';
  return asks ? assigneeWarnings(step, subject) : [];
}
