import type { Config } from '../../model/config/config.ts';
import { fieldTarget, partsOf } from '../../model/filter/columns.ts';
import type { Column } from '../../model/filter/condition.ts';
import { catalogOf } from '../../model/schema/catalog.ts';
import { distinctBy } from '../../util/collections.ts';
import { derivedId } from '../../util/ids.ts';

/** Any further one is read from the JSON each time, which is slower. */
const MAX_COLUMNS = 64;

/** The columns that are worth storing apart: those of the filterable fields first, and long texts last. */
export function columnsOfSchema(config: Config): Column[] {
  const fields = [...catalogOf(config).fields.values()].sort(
    (left, right) =>
      Number(right.filterable ?? false) - Number(left.filterable ?? false) ||
      Number(left.type === 'text') - Number(right.type === 'text'),
  );
  const targets = fields.map(fieldTarget);
  const columns = [...targets, ...targets.flatMap(partsOf)].map(({ column }) => column);
  const keyOf = ({ key, inside }: Column): string => [key, ...inside].join('.');
  return distinctBy(columns, keyOf).slice(0, MAX_COLUMNS);
}

/** Changes whenever those columns do. */
export function columnsIdOf(config: Config): string {
  return derivedId(JSON.stringify(columnsOfSchema(config)));
}
