import { MAX_ASSIGNEES } from '../../../contract/approvals.ts';
import { type Viewer, viewerOf } from '../../../model/access/viewer.ts';
import type { Config } from '../../../model/config/config.ts';
import { type StoredUser, subjectExists, users } from '../../../model/config/people.ts';
import type { Place } from '../../../model/files/paths.ts';
import { distinctBy } from '../../../util/collections.ts';
import { quote } from '../../../util/text.ts';
import { failure } from '../faults.ts';
import { renderText, type Scope } from '../text/templates.ts';
import type { Assignee, StoredApproval, StoredDecision } from './store.ts';

const SUBJECT = /^(everyone|(user|group):[^:]+)$/;

/** `all` is how a delegate field says everyone. */
export function assigneeFor(config: Config, text: string): Assignee {
  const subject = text === 'all' ? 'everyone' : text;
  if (!SUBJECT.test(subject) || !subjectExists(config, subject))
    throw failure('unknown_subject', `There is no ${quote(text)}. Use "user:KEY" or "group:KEY".`);
  return subject.startsWith('user:')
    ? { subject, userId: config.find(users, subject.slice('user:'.length))?.id }
    : { subject };
}

/** A template may give several, as a delegate field with many entries does. */
export function resolveAssignees(
  config: Config,
  templates: string[],
  need: StoredApproval['need'],
  scope: Scope,
): Assignee[] {
  const texts = templates.flatMap((template) => {
    const named = renderText(template, scope).match(/[^\s,;]+/g) ?? [];
    // An empty field must not spare an approver. An author who wants that writes an `{% if %}`.
    if (named.length === 0 && need === 'all' && !template.includes('{%'))
      throw failure('no_assignee', `The assignee ${quote(template)} is empty for this file.`);
    return named;
  });
  const assignees = distinctBy(
    texts.map((text) => assigneeFor(config, text)),
    ({ subject }) => subject,
  );
  if (assignees.length === 0)
    throw failure(
      'no_assignee',
      `There is nobody to ask: ${quote(templates.join(', '))} is empty for this file.`,
    );
  if (assignees.length > MAX_ASSIGNEES)
    throw failure('too_many', `An approval has at most ${MAX_ASSIGNEES} assignees. Use a group.`);
  return assignees;
}

export function standsFor(viewer: Viewer, { subject, userId }: Assignee): boolean {
  const isSameUser = userId === undefined || viewer.config.find(users, viewer.user ?? '')?.id === userId;
  return viewer.subjects.has(subject) && isSameUser;
}

export function decisionsOf({ decisions, round }: StoredApproval): StoredDecision[] {
  return decisions.filter((decision) => decision.round === round);
}

/** The assignees for whom nobody has decided in this round. */
export function undecided(approval: StoredApproval): Assignee[] {
  const isDecided = ({ subject, userId }: Assignee): boolean =>
    decisionsOf(approval).some(
      (decision) => decision.subjects.includes(subject) && (userId ?? decision.userId) === decision.userId,
    );
  return approval.assignees.filter((assignee) => !isDecided(assignee));
}

/** The status that the decisions so far amount to. */
export function outcomeOf(approval: StoredApproval): StoredApproval['status'] {
  if (decisionsOf(approval).some(({ decision }) => decision === 'reject')) return 'rejected';
  const left = undecided(approval).length;
  const isEnough = approval.need === 'all' ? left === 0 : left < approval.assignees.length;
  return isEnough ? 'approved' : 'open';
}

function viewerFor(config: Config, { key }: StoredUser): Viewer {
  return viewerOf(config, { type: 'user', key });
}

/** The enabled users behind an assignee. */
export function peopleBehind(config: Config, assignee: Assignee): Viewer[] {
  return config
    .all(users)
    .map((user) => viewerFor(config, user))
    .filter((viewer) => standsFor(viewer, assignee));
}

function mayApprove(viewer: Viewer, { barred }: StoredApproval, file: Place | undefined): boolean {
  return !barred.includes(viewer.user ?? '') && (!file || viewer.has('read', file));
}

/** The users who could approve now. */
export function awaitedUsers(config: Config, approval: StoredApproval, file: Place | undefined): string[] {
  const people = undecided(approval).flatMap((assignee) => peopleBehind(config, assignee));
  return [...new Set(people.filter((viewer) => mayApprove(viewer, approval, file)))].flatMap(
    ({ user }) => user ?? [],
  );
}

/** For each assignee who cannot approve, the reason. */
export function obstaclesOf(config: Config, approval: StoredApproval, file: Place | undefined): string[] {
  return undecided(approval).flatMap((assignee) => {
    const { subject } = assignee;
    const people = peopleBehind(config, assignee);
    if (people.some((viewer) => mayApprove(viewer, approval, file))) return [];
    if (people.length === 0)
      return [`${subject} ${assignee.userId ? 'is disabled or deleted' : 'has no member who is enabled'}.`];
    if (file && !people.some((viewer) => viewer.has('read', file)))
      return [`${subject} may not read ${quote(file.path)}. Grant read there, or reassign the approval.`];
    return [`${subject} set the run off, and the step does not have allowSelf. Reassign the approval.`];
  });
}

/** Whether it can never be approved unless an admin steps in. */
export function isStuck(config: Config, approval: StoredApproval, file: Place | undefined): boolean {
  const obstacles = obstaclesOf(config, approval, file).length;
  return approval.need === 'all' ? obstacles > 0 : obstacles === approval.assignees.length;
}
