import type { Viewer } from '../access/viewer.ts';
import type { Filter } from '../contract/filter.ts';
import type { Fault } from '../errors.ts';
import type { FileState } from '../files/record.ts';
import { filterContextOf } from '../filter/context.ts';
import { matches } from '../filter/evaluate.ts';
import { parseFilter } from '../filter/parse.ts';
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
