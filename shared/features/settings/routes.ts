import { system } from '../../contract/system.ts';
import { route } from '../../core/http/route.ts';
import { settings } from '../../model/config/settings.ts';
import { changeSettings } from './change.ts';

export const settingsRoutes = [
  route(system.getSettings, ({ viewer }) => viewer.config.get(settings)),
  route(system.updateSettings, ({ services, viewer, body }) => changeSettings(services, viewer.user, body)),
];
