import type { Viewer } from '../access/viewer.ts';
import { settings } from '../config/settings.ts';
import type { FilterContext } from './parse.ts';

/** How a filter reads when this viewer sends it. */
export function filterContextOf(viewer: Viewer): FilterContext {
  return { fields: viewer.fields, timeZone: viewer.config.get(settings).timeZone };
}
