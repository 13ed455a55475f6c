import { automations, deleteAutomation, putAutomation } from '../../../shared/automations/definitions.ts';
import { listRuns, readRun } from '../../../shared/automations/runs.ts';
import * as contract from '../../../shared/contract/automations.ts';
import { quote } from '../../../shared/util/text.ts';
import { found, keyed, route } from '../http/route.ts';

export const automationRoutes = [
  route(contract.automations.list, ({ viewer, query }) => {
    const page = viewer.config.page(automations, query);
    return { ...page, items: page.items.map(({ definition }) => definition) };
  }),
  route(
    contract.automations.get,
    ({ viewer, params: { key } }) =>
      found(viewer.config.find(automations, key), `automation ${quote(key)}`).definition,
  ),
  route(contract.automations.put, ({ services, viewer, params, body }) =>
    putAutomation(services, viewer, keyed(params, body)),
  ),
  route(contract.automations.delete, ({ services, viewer, params }) =>
    deleteAutomation(services, viewer, params.key),
  ),
  route(contract.runs.list, ({ services, query }) => listRuns(services, query)),
  route(contract.runs.get, ({ services, params }) => readRun(services, params.id)),
];
