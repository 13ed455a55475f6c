import type { Automation } from '../../../contract/automations.ts';
import type { Viewer } from '../../../model/access/viewer.ts';
import type { Condition } from '../../../model/filter/condition.ts';
import { selectionOf } from '../../search/search.ts';
import { filtersOf } from './scope.ts';

/** What to ask search for, to get the existing files to which an automation applies. */
export function existingFilesOf(automation: Automation, viewer: Viewer): Condition {
  return selectionOf(viewer, { filter: { _and: filtersOf(automation, viewer) } });
}
