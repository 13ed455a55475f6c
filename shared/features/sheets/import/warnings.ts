import type { Warning } from '../../../contract/common.ts';

/** A warning that tells of a file names it, so that it is withheld from whoever may no longer see that. */
export type FileWarning = Warning & { row: number; file?: string };

const MAX_WARNINGS = 200;
const MORE: Warning = {
  code: 'more_warnings',
  detail: `Only the first ${MAX_WARNINGS} warnings are listed.`,
};

export function capped(warnings: Warning[]): Warning[] {
  return warnings.length > MAX_WARNINGS ? [...warnings.slice(0, MAX_WARNINGS), MORE] : warnings;
}
