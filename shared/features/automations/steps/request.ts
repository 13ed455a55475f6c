import type { StepOf } from '../../../contract/steps.ts';
import { type Viewer, viewerOf } from '../../../model/access/viewer.ts';
import { isFolderPath, nameOf, parentOf } from '../../../model/files/paths.ts';
import type { Fault } from '../../../util/errors.ts';
import { quote } from '../../../util/text.ts';
import { failure, fault, faultsFrom } from '../faults.ts';
import { type Site, selectionFaults, selectSites } from '../files/select.ts';
import { filesOf, requireSubject, workThrough } from '../files/tasks.ts';
import { membersOf } from '../outbound/mail.ts';
import { isMet, openRequest } from '../requests/lifecycle.ts';
import { type Ask, requestId } from '../requests/store.ts';
import type { StepContext } from '../runs/step-context.ts';
import type { StepType } from '../runs/step-type.ts';
import { rename, requireNewPath } from '../text/destinations.ts';
import { scopeForReader } from '../text/reader-scope.ts';
import { isTemplate, renderText, templateFaults } from '../text/templates.ts';
import { deadlineFaults, deadlineOf } from '../time/deadlines.ts';
import { fieldsUsedBy } from '../uses.ts';

type RequestStep = StepOf<'requestFile' | 'requestMove'>;
type Wish = Pick<Ask, 'type' | 'share' | 'path' | 'destination' | 'file'>;

function requestFaults(step: RequestStep, { config }: Viewer): Fault[] {
  const { assignee, deadline = '', message } = step;
  return [
    ...selectionFaults(step),
    ...templateFaults('message', message),
    ...(isTemplate(assignee)
      ? templateFaults('assignee', assignee)
      : faultsFrom('assignee', () => membersOf(config, assignee))),
    ...(isTemplate(deadline) ? templateFaults('deadline', deadline) : deadlineFaults(deadline)),
  ];
}

function raise(step: RequestStep, context: StepContext, plan: () => Promise<Wish[]>): Promise<unknown> {
  const { services, viewer, run, stage } = context;
  const planAsks = async (): Promise<Ask[]> => {
    const scope = await context.scope();
    const assignee = renderText(step.assignee, scope);
    const sources = fieldsUsedBy(viewer.config, run.plan.slice(0, run.at.step));
    // All members get the one message, so it shows only what each of them may see.
    const shown = membersOf(viewer.config, assignee)
      .filter(({ disabled }) => !disabled)
      .map(({ key }) => viewerOf(viewer.config, { type: 'user', key }))
      .reduce((rest, reader) => scopeForReader(reader, rest, sources), scope);
    const terms = {
      assignee,
      automation: run.automation,
      message: renderText(step.message ?? '', shown) || null,
      deadline: deadlineOf(renderText(step.deadline ?? '', scope), run.timeZone),
    };
    return (await plan()).map((wish) => ({ ...wish, ...terms }));
  };
  return workThrough(context, planAsks, async (ask) => {
    if (await isMet(services, ask)) return [undefined];
    const { type: _type, ...particulars } = ask;
    const open = (): Promise<boolean> => openRequest(services, ask, context.author(requestId(ask)));
    const isNew = await stage.perform({ action: step.type, ...particulars }, open, true);
    return [isNew ? { id: requestId(ask), share: ask.share, path: ask.path } : undefined];
  });
}

/** A destination that is a folder takes the name of the source. */
function pathFor(step: RequestStep, site: Site, pattern: string, source: string | undefined): string {
  const path = site.destination(pattern, source);
  const name = isFolderPath(path) ? source : nameOf(path);
  if (name === undefined)
    throw failure('no_name', `${quote(pattern)} is a folder, and no source gives the file its name.`);
  return requireNewPath(
    `${isFolderPath(path) ? path : parentOf(path)}${rename(name, step, site.patterns(source))}`,
  );
}

export const requestFile: StepType<StepOf<'requestFile'>> = {
  validate: (step, viewer) => [
    ...requestFaults(step, viewer),
    ...(step.destinations || step.replaceFrom
      ? []
      : [fault('destinations', 'Give destinations or replaceFrom.', 'required')]),
  ],

  run: (step, context) =>
    raise(step, context, async () => {
      // A bare name is wanted in the folder at hand, never in the root of the share.
      const patterns = (step.destinations ?? ['./']).map((pattern) =>
        /\/|%t[pd]/.test(pattern) ? pattern : `./${pattern}`,
      );
      const sites = await selectSites(step, context, { anyExtension: true });
      return sites.flatMap((site) => {
        const sources = step.source === undefined && site.names.length === 0 ? [undefined] : site.names;
        const paths = sources.flatMap((source) =>
          patterns.map((pattern) => pathFor(step, site, pattern, source)),
        );
        return [...new Set(paths)].map(
          (path): Wish => ({ type: 'file', share: site.share, path, destination: null, file: null }),
        );
      });
    }),
};

export const requestMove: StepType<StepOf<'requestMove'>> = {
  validate: (step, viewer) => [
    ...requestFaults(step, viewer),
    ...(step.destinations.length > 1
      ? [fault('destinations', 'A file can be moved to one destination only.')]
      : []),
  ],

  run: (step, context) =>
    raise(step, context, async () => {
      requireSubject(step, context);
      const files = await filesOf(
        context,
        await selectSites(step, context, { allFiles: true, anyExtension: true }),
      );
      return files.map(({ site, name, id }): Wish => {
        const destination = pathFor(step, site, step.destinations[0] ?? './', name);
        return { type: 'move', share: site.share, path: `${site.folder}${name}`, destination, file: id };
      });
    }),
};
