import { extraction } from '../../contract/extraction.ts';
import { presentFile } from '../../core/files/present.ts';
import { readFile } from '../../core/files/read.ts';
import { found, keyed, route } from '../../core/http/route.ts';
import { answerWithJob } from '../../core/jobs/answer.ts';
import { quote } from '../../util/text.ts';
import { extensionsOf } from '../extensions/load.ts';
import { selectionOf } from '../search/search.ts';
import { extractableNames } from './extractors/index.ts';
import { EXTRACT_BACKFILL_JOB, EXTRACT_JOB } from './job-names.ts';
import { askExtract } from './requests.ts';
import { reviewRoutes } from './review/routes.ts';
import { acceptSuggestion, listSuggested, rejectSuggestion, suggestionsOf } from './suggestions.ts';
import { deleteTemplate, putTemplate, requireSoundTemplate, templates } from './templates.ts';
import { readText } from './texts.ts';
import { FIELD_TYPES } from './validate.ts';

const readingRoutes = [
  route(extraction.listNames, async ({ services, viewer }) => {
    const builtIn = Object.entries(extractableNames()).map(([name, kind]) => ({
      name,
      fieldTypes: FIELD_TYPES[kind],
    }));
    const added = (await extensionsOf(services))
      .flatMap(({ extractors = [] }) => extractors.flatMap(({ finds }) => finds))
      .map((name) => ({ name, fieldTypes: FIELD_TYPES.any }));
    const rules = viewer.config.all(templates).flatMap(({ custom = {} }) => Object.keys(custom));
    const custom = [...new Set(rules)].map((rule) => ({
      name: `custom.${rule}`,
      fieldTypes: FIELD_TYPES.printed,
    }));
    return { items: [...builtIn, ...custom, ...added], nextCursor: null };
  }),
  route(extraction.extract, async (context) => {
    const { services, viewer, params } = context;
    viewer.requireAt('write', await readFile(services, viewer, params.id));
    return answerWithJob(context, EXTRACT_JOB, { file: params.id });
  }),
  route(extraction.backfill, (context) => {
    // A filter that cannot work is refused at once, and not by a failed job.
    selectionOf(context.viewer, context.body);
    return answerWithJob(context, EXTRACT_BACKFILL_JOB, context.body);
  }),
  route(extraction.text, async ({ services, viewer, params }) => ({
    text: await readText(services, await readFile(services, viewer, params.id)),
  })),
];

const suggestionRoutes = [
  route(extraction.listSuggested, ({ services, viewer, query }) => listSuggested(services, viewer, query)),
  route(extraction.listSuggestions, async ({ services, viewer, params }) => ({
    items: await suggestionsOf(services, viewer, await readFile(services, viewer, params.id)),
    nextCursor: null,
  })),
  route(extraction.accept, async ({ services, viewer, params, operation, ifMatch }) =>
    presentFile(
      services,
      viewer,
      await acceptSuggestion(services, viewer, { ...params, operation, ifMatch }),
    ),
  ),
  route(extraction.reject, async ({ services, viewer, params, operation, ifMatch }) =>
    presentFile(
      services,
      viewer,
      await rejectSuggestion(services, viewer, { ...params, operation, ifMatch }),
    ),
  ),
];

const templateRoutes = [
  route(extraction.listTemplates, ({ viewer, query }) => viewer.config.page(templates, query)),
  route(extraction.getTemplate, ({ viewer, params: { key } }) =>
    found(viewer.config.find(templates, key), `template ${quote(key)}`),
  ),
  route(extraction.putTemplate, ({ services, viewer, params, body }) =>
    putTemplate(services, viewer, keyed(params, body)),
  ),
  route(extraction.deleteTemplate, ({ services, viewer, params }) =>
    deleteTemplate(services, viewer, params.key),
  ),
  route(extraction.tryTemplate, ({ services, viewer, body: { file, template: given } }) => {
    const template =
      typeof given === 'string'
        ? found(viewer.config.find(templates, given), `template ${quote(given)}`)
        : { key: 'draft', ...given };
    requireSoundTemplate(template);
    return askExtract(services, 'try', { file, template });
  }),
];

export const extractionRoutes = [...readingRoutes, ...suggestionRoutes, ...templateRoutes, ...reviewRoutes];
