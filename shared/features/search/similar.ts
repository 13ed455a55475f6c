import type { SimilarFile } from '../../contract/search.ts';
import { readFile } from '../../core/files/read.ts';
import type { Services } from '../../core/services.ts';
import { isKind, readableBy } from '../../model/access/places.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import type { FileState } from '../../model/files/record.ts';
import { builtInColumn, fieldColumn, fieldTarget, partsOf, type Target } from '../../model/filter/columns.ts';
import {
  and,
  type Condition,
  not,
  oneOf,
  or,
  type Scalar,
  some,
  type Test,
} from '../../model/filter/condition.ts';
import { entriesIn } from '../../model/filter/evaluate.ts';
import { inAnyForm } from '../../model/filter/forms.ts';
import { decodeCursor, encodeCursor, type Page, type PageRequest } from '../../util/pages.ts';
import { orderingOf, positionShape } from './names.ts';
import { ask, type Ordering } from './query.ts';
import { findPage } from './search.ts';

const MAX_VALUES = 200;
const MAX_VALUES_PER_FIELD = 50;
const MAX_TEXT = 2048;

/** Scores are whole numbers while they are added up, so that equal ones tie exactly. */
const POINTS = 1000;

function equalTo(value: Scalar): Test {
  return { op: 'in', values: [value] };
}

/** For each value that the file has, the condition that another has it too. */
function valuesIn(target: Target, file: FileState): Condition[] {
  const { column, field } = target;
  if (field?.type === 'signature') return [];
  if (field?.type === 'record') return partsOf(target).flatMap((part) => valuesIn(part, file));
  if (field?.type === 'location' || field?.type === 'money') {
    const parts = partsOf(target).map((part) => valuesIn(part, file));
    // Two amounts have little in common if only their currency is the same.
    const [firsts = [], seconds = []] = parts;
    return firsts.map((first) => (seconds.length > 0 ? and(first, or(...seconds)) : first));
  }
  return [...new Set(entriesIn(column, file) as Scalar[])]
    .filter((value) => String(value).length <= MAX_TEXT)
    .map((value) => some(column, column.kind === 'text' ? inAnyForm(equalTo(value)) : equalTo(value)));
}

/** Ranks by the values in common, each weighed by its rarity among what the viewer may read, then by shared fields. */
export async function findSimilar(
  services: Services,
  viewer: Viewer,
  id: string,
  { limit, cursor }: PageRequest,
): Promise<Page<SimilarFile>> {
  const file = await readFile(services, viewer, id);
  const fields = [...viewer.fields.values()].filter(({ key }) => Object.hasOwn(file.fields, key));
  const values = fields
    .flatMap((field) => valuesIn(fieldTarget(field), file).slice(0, MAX_VALUES_PER_FIELD))
    .slice(0, MAX_VALUES);
  const areSet = fields.map((field) => some(fieldColumn(field)));
  const others = and(readableBy(viewer), isKind(file.kind), not(oneOf(builtInColumn('id'), [id])));

  const [total = 0, ...counts] = await ask(services, 'counts', {
    where: others,
    conditions: [and(), ...values],
    fresh: [],
  });
  const points = values.flatMap((holds, at) => {
    const count = counts[at] ?? 0;
    return count > 0 ? [{ holds, worth: Math.round(POINTS * Math.log(1 + total / count)) }] : [];
  });
  const sort: Ordering[] = [
    { points, descending: true },
    { points: areSet.map((holds) => ({ holds, worth: 1 })), descending: true },
    orderingOf(viewer, '$path'),
  ];
  const after = decodeCursor(cursor, positionShape(sort));
  const where = and(others, or(...areSet));
  const found = await findPage(services, viewer, { where, sort, facets: [], limit, after, fresh: [] });
  const items = found.files.map((similar, at) => {
    const [score, sharedFields] = found.positions[at]?.values ?? [];
    return { ...similar, score: Number(score) / POINTS, sharedFields: Number(sharedFields) };
  });
  return { items, nextCursor: found.next && encodeCursor(found.next) };
}
