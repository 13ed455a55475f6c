import type { Route } from '../http/route.ts';
import { accessRoutes } from './access.ts';
import { automationRoutes } from './automations.ts';
import { fileRoutes } from './files.ts';
import { jobRoutes } from './jobs.ts';
import { schemaRoutes } from './schema.ts';
import { searchRoutes } from './search.ts';
import { systemRoutes } from './system.ts';

export const routes: Route[] = [
  ...systemRoutes,
  ...schemaRoutes,
  ...fileRoutes,
  ...searchRoutes,
  ...automationRoutes,
  ...jobRoutes,
  ...accessRoutes,
];
