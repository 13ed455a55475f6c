import { fileRoutes } from '../../../shared/features/files/routes.ts';
import { searchRoutes } from '../../../shared/features/search/routes.ts';
import { transferRoutes } from '../../../shared/features/transfers/routes.ts';
import { uploadRoutes } from '../../../shared/features/uploads/routes.ts';

/** Most requests are for these. The others are a sixth of a cold start, and load when the first is asked for. */
export const everydayRoutes = [...fileRoutes, ...uploadRoutes, ...transferRoutes, ...searchRoutes];
