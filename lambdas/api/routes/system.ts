import { changeSettings, settings } from '../../../shared/config/settings.ts';
import { openApiDocument } from '../../../shared/contract/openapi.ts';
import { system } from '../../../shared/contract/system.ts';
import { redrive } from '../../../shared/operations/redrive.ts';
import { countDeadLetters, readStatus } from '../../../shared/operations/status.ts';
import type { Services } from '../../../shared/services.ts';
import { memoize } from '../../../shared/util/concurrency.ts';
import { route } from '../http/route.ts';

const documentOf = memoize((services: Services) => openApiDocument(services.environment.url));

export const systemRoutes = [
  route(system.health, () => ({ status: 'ok' as const })),
  route(system.openApi, ({ services }) => documentOf(services)),
  route(system.status, ({ services }) => readStatus(services)),
  route(system.deadLetters, async ({ services }) => ({
    items: await countDeadLetters(services),
    nextCursor: null,
  })),
  route(system.redrive, async ({ services, body }) => ({ redriven: await redrive(services, body.source) })),
  route(system.getSettings, ({ viewer }) => viewer.config.get(settings)),
  route(system.updateSettings, ({ services, viewer, body }) => changeSettings(services, viewer.user, body)),
];
