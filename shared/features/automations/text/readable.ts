import type { Config } from '../../../model/config/config.ts';
import { settings } from '../../../model/config/settings.ts';

/** An instant in the workspace's language and zone. */
export function readableTime(config: Config, time: string | number): string {
  const { locale, timeZone } = config.get(settings);
  const parts = {
    year: 'numeric',
    month: 'short',
    day: 'numeric',
    hour: 'numeric',
    minute: '2-digit',
  } as const;
  return new Date(time).toLocaleString(locale, { ...parts, timeZone, timeZoneName: 'short' });
}
