import * as contract from '../../../contract/automations.ts';
import type { Run } from '../../../contract/runs.ts';
import { readFile } from '../../../core/files/read.ts';
import { keyed, route } from '../../../core/http/route.ts';
import { answerWithJob } from '../../../core/jobs/answer.ts';
import type { Services } from '../../../core/services.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import { Problem } from '../../../util/errors.ts';
import { automations, isBlocking, presentAutomation, requireAutomation } from '../definitions.ts';
import { dryRun } from '../dry-run.ts';
import { BACKFILL_JOB } from '../job-names.ts';
import { cancelRun, retryRun } from '../runs/control.ts';
import { listRuns, readRun, showRun } from '../runs/read.ts';
import type { StoredRun } from '../runs/run.ts';
import { awaitRuns } from '../runs/store.ts';

/** Templates, calendars and every type of step are loaded for the requests that need them, not at each cold start. */
export const loadAutomations = (): Promise<typeof import('../manage.ts')> => import('../manage.ts');

interface Waiting {
  services: Services;
  viewer: Viewer;
  wait: number;
}

async function answerWithRuns({ services, viewer, wait }: Waiting, runs: StoredRun[]): Promise<Run[]> {
  return Promise.all((await awaitRuns(services, runs, wait)).map((run) => showRun(services, viewer, run)));
}

async function answerWithRun(context: Waiting, run: StoredRun): Promise<Run> {
  return (await answerWithRuns(context, [run]))[0] as Run;
}

async function answerWithTimes(
  viewer: Viewer,
  automation: contract.Automation,
  { from, count }: { from?: string; count: number },
): Promise<{ items: string[] }> {
  const { nextTimes } = await loadAutomations();
  return { items: nextTimes(automation, viewer, from ? Date.parse(from) : Date.now(), count) };
}

export const definitionRoutes = [
  route(contract.automations.list, ({ services, viewer, query }) => {
    const page = viewer.config.page(automations, query);
    return {
      ...page,
      items: page.items.map((stored) => presentAutomation(services.environment.url, stored)),
    };
  }),
  route(contract.automations.get, ({ services, viewer, params }) =>
    presentAutomation(services.environment.url, requireAutomation(viewer.config, params.key)),
  ),
  route(contract.automations.put, async ({ services, viewer, params, body }) => {
    const { putAutomation, warningsAbout } = await loadAutomations();
    const stored = await putAutomation(services, viewer.user, keyed(params, body));
    const warnings = warningsAbout(await services.config.current(), stored.definition);
    return { ...presentAutomation(services.environment.url, stored), warnings };
  }),
  route(contract.automations.warnings, async ({ viewer, params }) => {
    const { definition } = requireAutomation(viewer.config, params.key);
    return { warnings: (await loadAutomations()).warningsAbout(viewer.config, definition) };
  }),
  route(contract.automations.delete, async ({ services, viewer, params }) =>
    (await loadAutomations()).deleteAutomation(services, viewer.user, params.key),
  ),
  route(contract.automations.actions, async ({ services, viewer, query }) => ({
    items: await (await loadAutomations()).listActions(services, viewer, query.file),
    nextCursor: null,
  })),
  route(contract.automations.run, async (context) => {
    const { services, viewer, params, body, operation } = context;
    const runs = await (await loadAutomations()).runByHand(services, viewer, params.key, body, operation);
    return { items: await answerWithRuns(context, runs) };
  }),
  route(contract.automations.dryRun, async ({ services, viewer, params, body }) => {
    const draft = body.automation && keyed(params, body.automation);
    const { requireValid, warningsAbout, warningsAboutFile } = await loadAutomations();
    if (draft) requireValid(services, viewer.config, draft);
    const file = body.file === undefined ? undefined : await readFile(services, viewer, body.file);
    const automation = draft ?? requireAutomation(viewer.config, params.key).definition;
    const warnings = [
      ...warningsAbout(viewer.config, automation),
      ...(file ? warningsAboutFile(automation, viewer, file) : []),
    ];
    return { ...(await dryRun(services, viewer, automation, file, body.inputs)), warnings };
  }),
  route(contract.automations.next, ({ viewer, params, query }) =>
    answerWithTimes(viewer, requireAutomation(viewer.config, params.key).definition, query),
  ),
  route(contract.automations.trySchedule, async ({ services, viewer, body }) => {
    const { trigger, timeZone } = body;
    const draft = { key: 'draft', name: 'Draft', enabled: false, trigger, timeZone, steps: [] };
    (await loadAutomations()).requireValid(services, viewer.config, draft);
    return answerWithTimes(viewer, draft, body);
  }),
  route(contract.automations.explain, async ({ services, viewer, params, query }) => {
    const stored = requireAutomation(viewer.config, params.key);
    const file = await readFile(services, viewer, query.file);
    return (await loadAutomations()).explain(services, viewer, stored, file);
  }),
  route(contract.automations.tryDestination, async ({ viewer, body }) =>
    (await loadAutomations()).exampleOf(viewer, body),
  ),
  route(contract.automations.backfill, (context) => {
    const { definition } = requireAutomation(context.viewer.config, context.params.key);
    const { trigger } = definition;
    if (
      isBlocking(definition) ||
      trigger.type === 'webhook' ||
      (trigger.type === 'schedule' && !trigger.source)
    )
      throw new Problem(
        422,
        'no_files',
        'This automation does not run on stored files, so it cannot be backfilled.',
      );
    return answerWithJob(context, BACKFILL_JOB, { automation: definition, dryRun: context.body.dryRun });
  }),
];

export const runRoutes = [
  route(contract.runs.list, ({ services, viewer, query }) => listRuns(services, viewer, query)),
  route(contract.runs.get, async (context) =>
    answerWithRun(context, await readRun(context.services, context.viewer, context.params.id)),
  ),
  route(contract.runs.retry, async (context) => {
    const { services, viewer, params } = context;
    return answerWithRun(
      context,
      await retryRun(services, viewer.config, await readRun(services, viewer, params.id)),
    );
  }),
  route(contract.runs.cancel, async ({ services, viewer, params }) => {
    const run = await cancelRun(services, viewer.user, await readRun(services, viewer, params.id));
    await (await loadAutomations()).withdrawApprovalOf(services, run);
    return showRun(services, viewer, run);
  }),
];
