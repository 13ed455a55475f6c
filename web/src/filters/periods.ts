import type { FieldDefinition } from '../../../shared/contract/fields.ts';
import { same } from '../model/fields.ts';
import type { Rule } from '../model/filter-tree.ts';

type Test = Pick<Rule, 'operator' | 'operand'>;

const during = (operand: string): Test => ({ operator: '_eq', operand });
const between = (...operand: string[]): Test => ({ operator: '_between', operand });

/** They are counted from the day on which the filter is used, so a saved view stays true. */
const PERIODS: Record<string, Test> = {
  'is today': during('$TODAY'),
  'is overdue': { operator: '_lt', operand: '$TODAY' },
  'is in the last 7 days': between('$TODAY(-7 days)', '$TODAY'),
  'is in the last 30 days': between('$TODAY(-30 days)', '$TODAY'),
  'is in the next 7 days': between('$TODAY', '$TODAY(+7 days)'),
  'is in the next 30 days': between('$TODAY', '$TODAY(+30 days)'),
  'is this month': during('$MONTH'),
  'is last month': during('$MONTH(-1 month)'),
  'is next month': during('$MONTH(+1 month)'),
  'is this year': during('$YEAR'),
  'is last year': during('$YEAR(-1 year)'),
};

/** The tests that are offered by name for a field. */
export function periodsFor({ type }: FieldDefinition): Partial<Record<string, Test>> {
  return type === 'date' ? PERIODS : {};
}

export function namedPeriodOf(field: FieldDefinition, { operator, operand }: Rule): string | undefined {
  return Object.entries(periodsFor(field)).find(([, test]) => same(test, { operator, operand }))?.[0];
}
