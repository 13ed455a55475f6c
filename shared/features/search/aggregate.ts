import type { AggregateRequest, Aggregates } from '../../contract/search.ts';
import type { Services } from '../../core/services.ts';
import type { Viewer } from '../../model/access/viewer.ts';
import { settings } from '../../model/config/settings.ts';
import { asPartOfEntry, entriesColumn, resolvePart, type Target } from '../../model/filter/columns.ts';
import type { Column } from '../../model/filter/condition.ts';
import { invalidField } from '../../util/errors.ts';
import { comparableTarget } from './names.ts';
import { ask } from './query.ts';
import { selectionOf } from './search.ts';

/** What is added up, and what it is grouped by. Throws if either cannot be. */
export function targetsOfTotal(
  viewer: Viewer,
  request: Pick<AggregateRequest, 'field' | 'groupBy'>,
): Record<'amount' | 'group', Target | undefined> {
  const [amount, group] = [request.field, request.groupBy].map((name) =>
    name === undefined ? undefined : comparableTarget(viewer, name),
  );
  if (amount && amount.column.kind !== 'number') {
    throw invalidField(amount.name, 'wrong_type', 'Only a number or money can be added up.');
  }
  return { amount, group };
}

export function aggregate(
  services: Services,
  viewer: Viewer,
  request: AggregateRequest,
): Promise<Aggregates> {
  const { amount, group } = targetsOfTotal(viewer, request);
  const currency = amount?.field?.type === 'money' ? resolvePart(amount, 'currency') : undefined;
  const entries = amount?.column.multiple ? entriesColumn(amount.column) : undefined;
  const columnOf = (target: Target | undefined): Column | undefined =>
    target?.column.source === 'field' && target.column.key === entries?.key
      ? asPartOfEntry(target.column)
      : target?.column;
  return ask(services, 'aggregate', {
    where: selectionOf(viewer, request),
    entries,
    amount: columnOf(amount),
    currency: columnOf(currency),
    group: columnOf(group),
    timeZone: viewer.config.get(settings).timeZone,
    fresh: request.fresh ?? [],
  });
}
