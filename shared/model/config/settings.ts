import type { Settings } from '../../contract/system.ts';
import { type Config, section } from './config.ts';

/** The settings whose defaults come from the deployment. They are stored only once someone has set them. */
type KeepingSettings = Pick<Settings, 'trashDays' | 'moveGraceSeconds'>;
type StoredSettings = Omit<Settings, keyof KeepingSettings> & Partial<KeepingSettings>;

export const settings = section<StoredSettings>('settings', {
  timeZone: 'UTC',
  locale: 'en-US',
  allowedHosts: [],
  readAllText: false,
});

/** What an earlier release stored lacks the settings that came later. */
export function settingsOf(config: Config): StoredSettings {
  return { ...settings.empty, ...config.get(settings) };
}
