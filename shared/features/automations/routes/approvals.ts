import { approvals } from '../../../contract/approvals.ts';
import { route } from '../../../core/http/route.ts';
import { loadAutomations } from './automations.ts';

export const approvalRoutes = [
  route(approvals.list, async ({ services, viewer, query }) =>
    (await loadAutomations()).listApprovals(services, viewer, query),
  ),
  route(approvals.get, async ({ services, viewer, params }) =>
    (await loadAutomations()).getApproval(services, viewer, params.id),
  ),
  route(approvals.decide, async ({ services, viewer, params, body, operation }) =>
    (await loadAutomations()).decide(services, viewer, params.id, body, operation),
  ),
  route(approvals.reassign, async ({ services, viewer, params, body }) =>
    (await loadAutomations()).reassign(services, viewer, params.id, body.assignees),
  ),
];
