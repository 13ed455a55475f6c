import type { Settings } from '../../contract/system.ts';
import type { Services } from '../../core/services.ts';
import { settings, settingsOf } from '../../model/config/settings.ts';

export function changeSettings(
  services: Services,
  user: string | null,
  changes: Partial<Settings>,
): Promise<Settings> {
  return services.config.change(user, (edit) => {
    const next = { ...settingsOf(edit), ...changes };
    if (JSON.stringify(next) !== JSON.stringify(settingsOf(edit))) {
      edit.set(settings, next);
      edit.announce({
        type: 'config.changed',
        collection: settings.name,
        key: 'settings',
        action: 'updated',
      });
    }
    return next;
  });
}
