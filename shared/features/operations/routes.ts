import { openApiDocument } from '../../contract/openapi.ts';
import { system } from '../../contract/system.ts';
import { route } from '../../core/http/route.ts';
import type { Services } from '../../core/services.ts';
import { memoize } from '../../util/concurrency.ts';
import { redrive } from './redrive.ts';
import { countDeadLetters, readStatus } from './status.ts';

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
];
