import { approvalRoutes } from './approvals.ts';
import { definitionRoutes, runRoutes } from './automations.ts';
import { requestRoutes } from './requests.ts';
import { secretRoutes } from './secrets.ts';
import { webhookRoutes } from './webhooks.ts';

export const automationRoutes = [
  ...definitionRoutes,
  ...runRoutes,
  ...secretRoutes,
  ...requestRoutes,
  ...approvalRoutes,
  ...webhookRoutes,
];
