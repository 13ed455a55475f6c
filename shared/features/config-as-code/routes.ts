import { config } from '../../contract/config.ts';
import { route } from '../../core/http/route.ts';
import { applyConfig, configItems } from './apply.ts';

export const configRoutes = [
  route(config.get, async ({ services, viewer, query }) => ({
    version: viewer.config.version,
    items: await configItems(services, viewer.config, query.all ?? false),
  })),
  route(config.apply, ({ services, viewer, body, ifMatch }) =>
    applyConfig(services, viewer.caller, body, ifMatch),
  ),
];
