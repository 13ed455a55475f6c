import type { Filter } from '../../contract/filter.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import type { FileState } from '../../model/files/record.ts';
import { matches } from '../../model/filter/evaluate.ts';
import { parseFilter } from '../../model/filter/parse.ts';
import { filterContextOf } from '../../model/flags/filter-context.ts';
import type { Fault } from '../../util/errors.ts';
import { faultsFrom } from './faults.ts';

export function filterFaults(filter: Filter | undefined, viewer: Viewer): Fault[] {
  return faultsFrom('filter', () => parseFilter(filter ?? {}, filterContextOf(viewer)));
}

/** Throws a `Problem` if the filter does not fit the schema. Without a file, only an empty filter passes. */
export function passesFilter(
  viewer: Viewer,
  filter: Filter | undefined,
  file: FileState | undefined,
): boolean {
  if (!filter || Object.keys(filter).length === 0) return true;
  return file !== undefined && matches(parseFilter(filter, filterContextOf(viewer)), file);
}
