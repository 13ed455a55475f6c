import type { Filter } from '../../contract/filter.ts';
import type { View, ViewBody } from '../../contract/views.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { foldName } from '../../model/filter/words.ts';
import { isPlainObject } from '../../util/collections.ts';
import { Problem } from '../../util/errors.ts';
import { targetsOfTotal } from './aggregate.ts';
import { tableQueryOf } from './table.ts';

export type ViewDefinition = Omit<ViewBody, 'key' | 'owner' | 'notices'>;

function check(viewer: Viewer, parts: Partial<ViewDefinition>): void {
  tableQueryOf(viewer, { columns: [], ...parts }, { spread: true, now: Date.now() });
  targetsOfTotal(viewer, { field: parts.chart?.field ?? undefined, groupBy: parts.chart?.groupBy });
  targetsOfTotal(viewer, { groupBy: parts.layout?.groupBy });
}

function namesInFilter(filter: unknown): string[] {
  if (Array.isArray(filter)) return filter.flatMap(namesInFilter);
  if (!isPlainObject(filter)) return [];
  return Object.entries(filter).flatMap(([key, part]) => (key.startsWith('_') ? namesInFilter(part) : [key]));
}

/** Text names a field by its key or its name, in any case. */
function fieldsInText(viewer: Viewer, text = ''): string[] {
  const named = [...text.matchAll(/([\p{L}\p{N}_-]+)[\w.-]*:/gu)].map(([, name = '']) => foldName(name));
  return [...viewer.fields.values()]
    .filter(({ key, name }) => named.includes(foldName(key)) || named.includes(foldName(name)))
    .map(({ key }) => key);
}

/** The keys of the fields that a view names, and of those among them that its text does. */
export interface ViewFields {
  fields: string[];
  textFields: string[];
}

/** Throws if the view would not work. */
export function fieldsOfView(viewer: Viewer, view: ViewDefinition): ViewFields {
  check(viewer, view);
  const { filter, text, sort = [], columns = [], rowsFrom = '', chart } = view;
  const textFields = fieldsInText(viewer, text);
  const charted = [chart?.field ?? '', chart?.groupBy ?? '', view.layout?.groupBy ?? ''];
  const names = [...namesInFilter(filter), ...textFields, ...sort, ...columns, rowsFrom, ...charted];
  const keys = new Set(names.map((name) => name.replace(/^-|\..*/g, '')));
  return { fields: [...keys].filter((key) => viewer.fields.has(key)), textFields };
}

/** A view without the parts that no longer work for this viewer, and a notice for each. */
export function workingPartOf(
  viewer: Viewer,
  view: ViewDefinition,
  { textFields, named }: { textFields: string[]; named: boolean },
): { working: ViewDefinition; notices: View['notices'] } {
  const notices: View['notices'] = [];
  const leaveOut = (what: string, field: string | undefined): false => {
    const cause =
      named && field ? `${field} is gone, or has changed` : 'it uses a field that is not available';
    notices.push({
      ...(named && field && { field }),
      code: 'unknown_field',
      detail: `${what} was left out, because ${cause}.`,
    });
    return false;
  };
  const works = (what: string, parts: Partial<ViewDefinition>): boolean => {
    try {
      check(viewer, parts);
      return true;
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      return leaveOut(what, error.errors[0]?.field);
    }
  };
  // Only whole conditions that must all hold are taken out, so the view shows more files and never fewer.
  const prune = (filter: Filter): Filter =>
    Object.fromEntries(
      Object.entries(filter).flatMap(([key, part]) => {
        if (key === '_and' && Array.isArray(part)) return [[key, part.map(prune)]];
        return works('A condition', { filter: { [key]: part } }) ? [[key, part]] : [];
      }),
    );

  const { filter, text, sort, columns, rowsFrom, rowFilter, chart, layout } = view;
  // Text that names an unknown field is still valid, as plain words, and would find something else.
  const lostToText = textFields.find((key) => !viewer.fields.has(key));
  const keepsText =
    text !== undefined && (lostToText ? leaveOut('The text', lostToText) : works('The text', { text }));
  const keepsRows = rowsFrom !== undefined && works('The row for each entry', { rowsFrom });
  const working = {
    ...view,
    filter: filter && prune(filter),
    text: keepsText ? text : undefined,
    sort: sort?.filter((name) => works('A sort', { sort: [name] })),
    columns: columns?.filter((name) => works('A column', { columns: [name] })),
    rowsFrom: keepsRows ? rowsFrom : undefined,
    rowFilter:
      keepsRows && rowFilter && works('The filter of rows', { rowsFrom, rowFilter }) ? rowFilter : undefined,
    chart: chart && works('The chart', { chart }) ? chart : undefined,
    layout: layout && works('The board', { layout }) ? layout : undefined,
  };
  return { working, notices };
}
