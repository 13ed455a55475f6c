import type { Viewer } from '../access/viewer.ts';
import { settings } from '../config/settings.ts';
import type { FilterContext } from '../filter/parse.ts';
import { flaggedFor } from './flag-rules.ts';

/** How a filter reads when this viewer sends it. */
export function filterContextOf(viewer: Viewer, now = Date.now()): FilterContext {
  return {
    fields: viewer.fields,
    timeZone: viewer.config.get(settings).timeZone,
    asker: {
      now,
      user: viewer.user,
      groups: [...viewer.subjects].filter((subject) => subject.startsWith('group:')),
      flagged: (codes) => flaggedFor(viewer, codes),
    },
  };
}
