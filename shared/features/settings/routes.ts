import { system } from '../../contract/system.ts';
import { route } from '../../core/http/route.ts';
import { settingsOf } from '../../model/config/settings.ts';
import { changeSettings } from './change.ts';

export const settingsRoutes = [
  route(system.getSettings, ({ viewer }) => settingsOf(viewer.config)),
  route(system.updateSettings, ({ services, viewer, body }) => changeSettings(services, viewer.user, body)),
];
