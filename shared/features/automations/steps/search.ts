import { SearchRequest } from '../../../contract/search.ts';
import type { StepOf } from '../../../contract/steps.ts';
import { search as searchFiles } from '../../search/search.ts';
import { readAs } from '../faults.ts';
import { fromRoot } from '../globs.ts';
import type { StepType } from '../runs/step-type.ts';
import { renderText, renderValue, templateFaults } from '../text/templates.ts';
import { conditionFaults } from './condition.ts';

export const search: StepType<StepOf<'search'>> = {
  mayBlock: true,

  validate: ({ filter, text, folder }, viewer) => [
    ...conditionFaults('filter', filter, viewer),
    ...templateFaults('text', text),
    ...templateFaults('folder', folder),
  ],

  async run({ filter, text, textMode, share, folder, sort, collation, limit }, context) {
    const scope = await context.scope();
    const { file } = context.run.trigger;
    const request = readAs(SearchRequest, {
      ...{ textMode, share, sort, collation, limit, filter: renderValue(filter, scope) },
      ...(text !== undefined && { text: renderText(text, scope) }),
      folder: folder && fromRoot(renderText(folder, scope)),
      fresh: file && [file.id],
    });
    const { items, total } = await searchFiles(context.services, context.viewer, request);
    return { items, total };
  },
};
