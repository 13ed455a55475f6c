import type { StepOf } from '../../../contract/steps.ts';
import { isFolderPath, type Place } from '../../../model/files/paths.ts';
import { makeFolder } from '../../transfers/folders/make-folder.ts';
import { selectionFaults, selectSites } from '../files/select.ts';
import { workThrough } from '../files/tasks.ts';
import type { StepType } from '../runs/step-type.ts';

export const createFolder: StepType<StepOf<'createFolder'>> = {
  validate: selectionFaults,

  run(step, context) {
    const plan = async (): Promise<Place[]> => {
      const sites = await selectSites(step, context);
      return sites
        .filter(({ names }) => step.source === undefined || names.length > 0)
        .flatMap((site) =>
          step.destinations.map((pattern) => {
            const path = site.destination(pattern, site.names[0]);
            return { share: site.share, path: isFolderPath(path) ? path : `${path}/` };
          }),
        );
    };
    return workThrough(context, plan, async (place) => {
      const make = async (): Promise<void> => {
        await makeFolder(context.services, context.author(place.share, place.path), place);
      };
      await context.stage.perform({ action: 'createFolder', ...place }, make, undefined);
      return [place];
    });
  },
};
