import type { Settings } from '../../contract/system.ts';
import type { Services } from '../../core/services.ts';
import { keptVersionsDays, settingsInForce } from '../../core/settings.ts';
import { settings, settingsOf } from '../../model/config/settings.ts';
import { invalidField } from '../../util/errors.ts';

export function changeSettings(
  services: Services,
  user: string | null,
  changes: Partial<Settings>,
): Promise<Settings> {
  const most = keptVersionsDays(services);
  if ((changes.trashDays ?? 0) > most) {
    const detail = `The buckets keep deleted content for ${most} days. Raise keepOldVersionsDays on the construct first.`;
    throw invalidField('trashDays', 'out_of_range', detail);
  }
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
    return settingsInForce(services, edit);
  });
}
