import type { Settings } from '../../contract/system.ts';
import { type Config, section } from './config.ts';

export const settings = section<Settings>('settings', {
  timeZone: 'UTC',
  locale: 'en-US',
  allowedHosts: [],
  readAllText: false,
});

/** What an earlier release stored lacks the settings that came later. */
export function settingsOf(config: Config): Settings {
  return { ...settings.empty, ...config.get(settings) };
}
