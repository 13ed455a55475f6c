import { functionNames } from '../shared/app.ts';
import { KEEP_VERSIONS_VARIABLE, MOVE_GRACE_VARIABLE } from '../shared/core/settings.ts';
import type { Functions } from './functions.ts';

/** S3's events usually take seconds, and at times over a minute. */
const MOVE_GRACE_SECONDS = 90;

/** Gives the functions the deployment's defaults for `moveGraceSeconds` and `trashDays`. */
export function setKeepingDefaults(functions: Functions, keepOldVersionsDays: number | undefined): void {
  for (const name of functionNames) {
    const lambda = functions.get(name);
    lambda.addEnvironment(MOVE_GRACE_VARIABLE, String(MOVE_GRACE_SECONDS));
    if (keepOldVersionsDays) lambda.addEnvironment(KEEP_VERSIONS_VARIABLE, String(keepOldVersionsDays));
  }
}

export function checkKeptDays(days: number | undefined): number | undefined {
  if (days === undefined || (Number.isInteger(days) && days >= 1)) return days;
  throw new Error(`keepOldVersionsDays is a whole number of days, at least 1, and not ${days}.`);
}
