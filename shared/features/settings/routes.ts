import { system } from '../../contract/system.ts';
import { route } from '../../core/http/route.ts';
import { settingsInForce } from '../../core/settings.ts';
import { changeSettings } from './change.ts';

export const settingsRoutes = [
  route(system.getSettings, ({ services, viewer }) => settingsInForce(services, viewer.config)),
  route(system.updateSettings, ({ services, viewer, body }) => changeSettings(services, viewer.user, body)),
];
