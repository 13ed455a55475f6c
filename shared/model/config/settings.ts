import type { Settings } from '../../contract/system.ts';
import { section } from './config.ts';

export const settings = section<Settings>('settings', { timeZone: 'UTC', locale: 'en-US', allowedHosts: [] });
