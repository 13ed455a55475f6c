import type { Route } from '../../../shared/core/http/route.ts';
import { jobRoutes } from '../../../shared/core/jobs/routes.ts';
import { archiveRoutes } from '../../../shared/features/archives/routes.ts';
import { automationRoutes } from '../../../shared/features/automations/routes/index.ts';
import { backupRoutes } from '../../../shared/features/backup/routes.ts';
import { bulkRoutes } from '../../../shared/features/bulk/routes.ts';
import { commentRoutes } from '../../../shared/features/comments/routes.ts';
import { configRoutes } from '../../../shared/features/config-as-code/routes.ts';
import { extractionRoutes } from '../../../shared/features/extraction/routes.ts';
import { invitationRoutes } from '../../../shared/features/invitations/routes.ts';
import { linkRoutes } from '../../../shared/features/links/routes.ts';
import { inboxRoutes } from '../../../shared/features/mail/routes.ts';
import { notificationRoutes } from '../../../shared/features/notifications/routes.ts';
import { systemRoutes } from '../../../shared/features/operations/routes.ts';
import { peopleRoutes } from '../../../shared/features/people/routes.ts';
import { schemaRoutes } from '../../../shared/features/schema/routes.ts';
import { viewRoutes } from '../../../shared/features/search/view-routes.ts';
import { settingsRoutes } from '../../../shared/features/settings/routes.ts';
import { shareRoutes } from '../../../shared/features/shares/routes.ts';
import { sheetRoutes } from '../../../shared/features/sheets/routes.ts';
import { thumbnailRoutes } from '../../../shared/features/thumbnails/routes.ts';
import { trashRoutes } from '../../../shared/features/trash/routes.ts';
import { versionRoutes } from '../../../shared/features/versions/routes.ts';
import { everydayRoutes } from './everyday.ts';

export const routes: Route[] = [
  ...everydayRoutes,
  ...jobRoutes,
  ...settingsRoutes,
  ...shareRoutes,
  ...peopleRoutes,
  ...trashRoutes,
  ...versionRoutes,
  ...viewRoutes,
  ...linkRoutes,
  ...thumbnailRoutes,
  ...archiveRoutes,
  ...invitationRoutes,
  ...bulkRoutes,
  ...sheetRoutes,
  ...schemaRoutes,
  ...extractionRoutes,
  ...automationRoutes,
  ...commentRoutes,
  ...notificationRoutes,
  ...inboxRoutes,
  ...configRoutes,
  ...backupRoutes,
  ...systemRoutes,
];
