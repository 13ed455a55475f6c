import type { Settings } from '../contract/system.ts';
import type { Config } from '../model/config/config.ts';
import { settingsOf } from '../model/config/settings.ts';
import type { Services } from './services.ts';

/** The default of `moveGraceSeconds`, where object events can be slow. */
export const MOVE_GRACE_VARIABLE = 'FIELDSTONE_MOVE_GRACE_SECONDS';

/** How long the buckets keep old versions, if not for ever. */
export const KEEP_VERSIONS_VARIABLE = 'FIELDSTONE_KEEP_VERSIONS_DAYS';

const TRASH_DAYS = 30;
const MOVE_GRACE_SECONDS = 4;

export function keptVersionsDays({ environment }: Services): number {
  return Number(environment.optional(KEEP_VERSIONS_VARIABLE) ?? Number.POSITIVE_INFINITY);
}

/** The settings in force: what is stored, and the deployment's defaults for the rest. */
export function settingsInForce(services: Services, config: Config): Settings {
  const stored = settingsOf(config);
  const defaultGrace = Number(services.environment.optional(MOVE_GRACE_VARIABLE) ?? MOVE_GRACE_SECONDS);
  return {
    ...stored,
    trashDays: stored.trashDays ?? Math.min(TRASH_DAYS, keptVersionsDays(services)),
    moveGraceSeconds: stored.moveGraceSeconds ?? defaultGrace,
  };
}
