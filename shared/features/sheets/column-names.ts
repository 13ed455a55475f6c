/** Which header stands for which field, both ways. */

import type { Viewer } from '../../model/access/viewer.ts';
import { entryNumberHeader } from '../../model/cells/cell-text.ts';
import { attributeName } from '../../model/files/record.ts';
import { fieldTarget, partsOf, type Target } from '../../model/filter/columns.ts';
import type { BuiltIn } from '../../model/filter/condition.ts';
import { foldName } from '../../model/filter/words.ts';
import { memoize } from '../../util/concurrency.ts';

export interface NamedTarget {
  target: Target;
  label: string;
}

const BUILT_IN_LABELS: Record<BuiltIn, string> = {
  id: 'File id',
  share: 'Share',
  path: 'Path',
  name: 'File name',
  extension: 'File extension',
  size: 'File size',
  contentType: 'File content type',
  modifiedAt: 'File modified',
  kind: 'File kind',
};

const BUILT_INS_BY_HEADER = new Map([
  ...Object.entries(BUILT_IN_LABELS).map(([key, label]) => [foldName(label), `$${key}`] as const),
  ['id', '$id'],
  ['filepath', '$path'],
]);

/** Every field that the viewer sees, each followed by its parts. */
export const targetsOf = memoize((viewer: Viewer): NamedTarget[] => {
  const withParts = (target: Target, label: string): NamedTarget[] => [
    { target, label },
    ...partsOf(target).flatMap((part) => withParts(part, `${label} › ${part.field?.name}`)),
  ];
  return [...viewer.fields.values()].flatMap((field) => withParts(fieldTarget(field), field.name.trim()));
});

function withKey(label: string, name: string): string {
  return `${label} (${name})`;
}

/** A key as it is written beats a folded key, and that beats a name. */
const indexesOf = memoize((viewer: Viewer) => {
  const all = targetsOf(viewer).map(({ target, label }) => ({ name: target.name, label }));
  const numbers = [...viewer.fields.keys()].map(entryNumberHeader);
  return {
    exact: new Map([
      ...all.map(({ name, label }) => [withKey(label, name), name] as const),
      ...[...all.map(({ name }) => name), ...numbers].map((name) => [name, name] as const),
    ]),
    loosely: [
      Map.groupBy(all, ({ name }) => foldName(name)),
      Map.groupBy(all, ({ label }) => foldName(label)),
    ],
    labels: new Map(all.map(({ name, label }) => [name, label])),
  };
});

/** The fields, parts or attributes that a header can stand for. More than one is a doubt. */
export function namesFor(viewer: Viewer, header: string): string[] {
  const { exact, loosely } = indexesOf(viewer);
  const known = attributeName(header) ? header : exact.get(header);
  if (known) return [known];
  if (header.startsWith('$')) return [];
  const found = loosely.map((names) => names.get(foldName(header))).find(Boolean) ?? [];
  const exactly = found.filter(({ label }) => label === header);
  return (exactly.length > 0 ? exactly : found).map(({ name }) => name);
}

/** The built-in, such as `$path`, that a header can stand for. */
export function builtInFor(header: string): string | undefined {
  const builtIn = BUILT_INS_BY_HEADER.get(foldName(header));
  return builtIn ?? (header.startsWith('$') && !attributeName(header) ? header : undefined);
}

/** A workbook's header for a column: its name, and its key too where an import would take the name for another. */
export function headerOf(viewer: Viewer, { name, column }: Target): string {
  if (column.source === 'builtIn') {
    const label = BUILT_IN_LABELS[column.key as BuiltIn];
    return namesFor(viewer, label).length === 0 ? label : name;
  }
  const label = indexesOf(viewer).labels.get(name);
  if (label === undefined) return name;
  const [first, rival] = namesFor(viewer, label);
  const isClear =
    first === name && rival === undefined && !['$share', '$path'].includes(builtInFor(label) ?? '');
  return isClear ? label : withKey(label, name);
}
