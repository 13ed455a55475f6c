import { requests } from '../../../contract/requests.ts';
import { route } from '../../../core/http/route.ts';
import { listRequests } from '../requests/store.ts';
import { loadAutomations } from './automations.ts';

export const requestRoutes = [
  route(requests.list, ({ services, viewer, query }) => listRequests(services, viewer, query)),
  route(requests.withdraw, async ({ services, params }) =>
    (await loadAutomations()).withdrawRequest(services, params.id),
  ),
];
