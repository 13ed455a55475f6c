import { showsNobodyNew } from '../../../model/access/audience.ts';
import type { Config } from '../../../model/config/config.ts';
import { type Place, samePlace } from '../../../model/files/paths.ts';
import type { FileRecord } from '../../../model/files/record.ts';
import type { Match, Twin } from './choose.ts';

/**
 * Having a file's bytes gives no right to its values. So a match with a file that did not move holds only
 * where it shows them to nobody new. They stay on that file, or in the trash.
 */
export function withoutDisclosure(config: Config, place: Place, match: Match, twins: Twin[]): Match {
  const isHarmless = (record: FileRecord): boolean =>
    samePlace(record, place) ||
    twins.some((twin) => twin.record === record && (twin.is === 'left' || twin.is === 'maybe')) ||
    showsNobodyNew(config, record, place);

  if ('candidates' in match) {
    const candidates = match.candidates.filter(isHarmless);
    return candidates.length > 0 ? { ...match, candidates } : { is: 'new' };
  }
  if (!('source' in match) || isHarmless(match.source)) return match;
  // It stays a copy, since it may yet turn out to be the first half of a move.
  const bare = { ...match.source, fields: {}, origins: {}, attributes: {} };
  return match.is === 'copied' ? { ...match, source: bare } : { is: 'new' };
}
