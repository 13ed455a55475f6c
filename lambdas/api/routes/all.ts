import type { Route } from '../../../shared/core/http/route.ts';
import { jobRoutes } from '../../../shared/core/jobs/routes.ts';
import { automationRoutes } from '../../../shared/features/automations/routes/automations.ts';
import { requestRoutes } from '../../../shared/features/automations/routes/requests.ts';
import { webhookRoutes } from '../../../shared/features/automations/routes/webhooks.ts';
import { bulkRoutes } from '../../../shared/features/bulk/routes.ts';
import { configRoutes } from '../../../shared/features/config-as-code/routes.ts';
import { extractionRoutes } from '../../../shared/features/extraction/routes.ts';
import { fileRoutes } from '../../../shared/features/files/routes.ts';
import { linkRoutes } from '../../../shared/features/links/routes.ts';
import { systemRoutes } from '../../../shared/features/operations/routes.ts';
import { accessRoutes } from '../../../shared/features/people/routes.ts';
import { categoryRoutes } from '../../../shared/features/schema/category-routes.ts';
import { schemaRoutes } from '../../../shared/features/schema/routes.ts';
import { searchRoutes } from '../../../shared/features/search/routes.ts';
import { viewRoutes } from '../../../shared/features/search/view-routes.ts';
import { shareRoutes } from '../../../shared/features/shares/routes.ts';
import { sheetRoutes } from '../../../shared/features/sheets/routes.ts';
import { folderRoutes } from '../../../shared/features/transfers/routes.ts';

export const routes: Route[] = [
  ...systemRoutes,
  ...schemaRoutes,
  ...fileRoutes,
  ...configRoutes,
  ...categoryRoutes,
  ...searchRoutes,
  ...automationRoutes,
  ...jobRoutes,
  ...accessRoutes,
  ...shareRoutes,
  ...linkRoutes,
  ...folderRoutes,
  ...viewRoutes,
  ...sheetRoutes,
  ...bulkRoutes,
  ...requestRoutes,
  ...webhookRoutes,
  ...extractionRoutes,
];
