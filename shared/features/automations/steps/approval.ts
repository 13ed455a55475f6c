import type { Decision } from '../../../contract/approvals.ts';
import type { StepOf } from '../../../contract/steps.ts';
import type { Services } from '../../../core/services.ts';
import { users } from '../../../model/config/people.ts';
import { type FileRecord, type FileState, stateOf } from '../../../model/files/record.ts';
import { nowIso } from '../../../util/time.ts';
import { tell } from '../approvals/announce.ts';
import { assigneeFor, obstaclesOf, resolveAssignees } from '../approvals/assignees.ts';
import { caughtUpWith, differs, FILE_DELETED } from '../approvals/changes.ts';
import { fileOf } from '../approvals/lifecycle.ts';
import { presentDecisions } from '../approvals/present.ts';
import { startersOf } from '../approvals/starters.ts';
import {
  approvalKey,
  approvalsOfFile,
  changeApproval,
  findApproval,
  listApproval,
  type StoredApproval,
} from '../approvals/store.ts';
import { wordingOf } from '../approvals/wording.ts';
import { automations } from '../definitions.ts';
import { faultsFrom } from '../faults.ts';
import { runKey, type StoredRun } from '../runs/run.ts';
import type { StepContext } from '../runs/step-context.ts';
import { Pause, Rejection, type StepType, Stop } from '../runs/step-type.ts';
import { isTemplate, renderText, templateFaults } from '../text/templates.ts';
import { deadlineFaults, deadlineOf } from '../time/deadlines.ts';
import { fieldsThatSetOff, fieldsUsedBy } from '../uses.ts';

type ApprovalStep = StepOf<'approval'>;

interface Outcome {
  approved: boolean;
  decisions: Decision[];
}

/** The id of no user. */
const NOBODY = '-';

const FOLLOWS_A_CHANGE = /^(condition|(file|folder)\.(uploaded|indexed|fields_changed))$/;
const BEYOND_THE_FILE = /\b(steps|last|inputs|request|event|error)\b/;

/** A called automation has no trigger or filter of its own, so those of its callers count too. */
async function watchedFields({ services, viewer: { config }, run }: StepContext): Promise<string[]> {
  const keys = [run.automation];
  for (let { caller } = run; caller !== undefined; ) {
    const calling: StoredRun | undefined = (await services.state.get(runKey(caller)))?.value;
    if (calling) keys.push(calling.automation);
    caller = calling?.caller;
  }
  const definitions = keys.flatMap((key) => config.find(automations, key)?.definition ?? []);
  return [...new Set(definitions.flatMap((definition) => fieldsThatSetOff(config, definition)))];
}

async function draft(
  step: ApprovalStep,
  context: StepContext,
  file: FileState | undefined,
): Promise<StoredApproval> {
  const { services, run, viewer } = context;
  const { need = 'any', message } = step;
  const scope = await context.scope(file);
  const sources = fieldsUsedBy(viewer.config, run.plan.slice(0, run.at.step));
  const starters = await startersOf(services, run.trigger);
  const former = viewer.config.find(automations, run.automation)?.formerApprovers ?? [];
  const followsFile =
    former.length === 0 && isTemplate(step.assignees) && !BEYOND_THE_FILE.test(step.assignees.join(' '));
  return {
    ...{ id: context.id, status: 'open', run: run.id, automation: run.automation, need },
    ...{ overdue: false, round: 1, reason: null, createdAt: nowIso(), closedAt: null },
    deadline: deadlineOf(renderText(step.deadline ?? '', scope), run.timeZone),
    file: file && stateOf(file as FileRecord),
    watched: await watchedFields(context),
    wording: message === undefined ? undefined : wordingOf(message, scope, sources),
    assignees: resolveAssignees(viewer.config, step.assignees, need, scope).map((assignee) =>
      former.includes(assignee.subject) ? { ...assignee, userId: NOBODY } : assignee,
    ),
    assigneeTemplates: followsFile ? step.assignees : undefined,
    starters: starters.map((key) => ({ key, id: viewer.config.find(users, key)?.id })),
    barred: step.allowSelf ? [] : starters,
    causes: context.author().causes,
    ...{ decisions: [], asking: 1, told: { decisions: 0, asking: 0 } },
  };
}

/**
 * The change that makes an approval ask again often triggers its automation a second time. One question
 * is enough, so this looks for that approval, and bars whoever made the change from it.
 */
async function joinEarlier(
  { services, run }: StepContext,
  { barred, watched }: StoredApproval,
): Promise<StoredApproval | undefined> {
  const { type, file } = run.trigger;
  if (!file || !FOLLOWS_A_CHANGE.test(type)) return undefined;
  for (const other of await approvalsOfFile(services, file.id)) {
    if (other.status !== 'open' || other.automation !== run.automation) continue;
    const earlier = (await services.state.get(runKey(other.run)))?.value;
    if (!earlier?.trigger.file || earlier.status === 'stopped' || earlier.at.step !== run.at.step) continue;
    const isSamePlan = JSON.stringify(earlier.plan) === JSON.stringify(run.plan);
    if (!isSamePlan || !differs(watched, earlier.trigger.file, file)) continue;
    const joined = await changeApproval(services, other.id, (current) =>
      current.status === 'open'
        ? { ...current, barred: [...new Set([...current.barred, ...barred])] }
        : current,
    );
    if (joined.status === 'open') return joined;
  }
  return undefined;
}

async function follow(services: Services, id: string): Promise<Outcome | Pause | Rejection | Stop> {
  const approval = await changeApproval(services, id, async (stored) => {
    const current = await caughtUpWith(services, stored, await fileOf(services, stored));
    return current.status === 'approved' && !current.taken ? { ...current, taken: true } : current;
  });
  await tell(services, approval);
  if (approval.status === 'open') return new Pause(null);
  if (approval.status === 'withdrawn') return new Stop(`The approval was withdrawn. ${approval.reason}`);
  const outcome = { approved: approval.status === 'approved', decisions: presentDecisions(approval) };
  return outcome.approved ? outcome : new Rejection(outcome);
}

async function open(context: StepContext, approval: StoredApproval): Promise<unknown> {
  const { services, viewer } = context;
  const earlier = await joinEarlier(context, approval);
  if (earlier)
    return new Stop(`The run ${earlier.run} waits for approval of this file already, and asks again.`);
  // Listed first, so that a change of the file from now on finds it.
  await listApproval(services, approval);
  await services.state.putIf(approvalKey(approval.id), approval, undefined);
  for (const obstacle of obstaclesOf(viewer.config, approval, approval.file)) context.log('warn', obstacle);
  return follow(services, approval.id);
}

export const approval: StepType<ApprovalStep> = {
  validate: ({ assignees, message, deadline = '' }, { config }) => [
    ...assignees.flatMap((assignee) =>
      isTemplate(assignee)
        ? templateFaults('assignees', assignee)
        : faultsFrom('assignees', () => assigneeFor(config, assignee)),
    ),
    ...templateFaults('message', message),
    ...(isTemplate(deadline) ? templateFaults('deadline', deadline) : deadlineFaults(deadline)),
  ],

  async run(step, context) {
    const { services, stage } = context;
    // With a memo, the step's `if` is not asked again when the run wakes.
    if (context.memo === undefined) await context.remember({ approval: context.id });
    if (stage.kind === 'real' && (await findApproval(services, context.id)))
      return follow(services, context.id);

    const file = await context.file();
    if (file?.deletedAt) return new Stop(FILE_DELETED);
    const asked = await draft(step, context, file);
    const { need, deadline, assignees } = asked;
    const action = {
      ...{ action: 'approval', assignees: assignees.map(({ subject }) => subject), need, deadline },
      message: renderText(step.message ?? '', await context.scope(file)) || null,
    };
    const pretended: Outcome = { approved: true, decisions: [] };
    return stage.perform(action, () => open(context, asked), pretended);
  },
};
