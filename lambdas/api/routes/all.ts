import type { Route } from '../http/route.ts';
import { accessRoutes } from './access.ts';
import { automationRoutes } from './automations.ts';
import { bulkRoutes } from './bulk.ts';
import { categoryRoutes } from './categories.ts';
import { configRoutes } from './config.ts';
import { extractionRoutes } from './extraction.ts';
import { fileRoutes } from './files.ts';
import { folderRoutes } from './folders.ts';
import { jobRoutes } from './jobs.ts';
import { linkRoutes } from './links.ts';
import { requestRoutes } from './requests.ts';
import { schemaRoutes } from './schema.ts';
import { searchRoutes } from './search.ts';
import { shareRoutes } from './shares.ts';
import { sheetRoutes } from './sheets.ts';
import { systemRoutes } from './system.ts';
import { viewRoutes } from './views.ts';
import { webhookRoutes } from './webhooks.ts';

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
