import { listRequests } from '../../../shared/automations/requests/store.ts';
import { requests } from '../../../shared/contract/requests.ts';
import { route } from '../http/route.ts';
import { loadAutomations } from './automations.ts';

export const requestRoutes = [
  route(requests.list, ({ services, viewer, query }) => listRequests(services, viewer, query)),
  route(requests.withdraw, async ({ services, params }) =>
    (await loadAutomations()).withdrawRequest(services, params.id),
  ),
];
