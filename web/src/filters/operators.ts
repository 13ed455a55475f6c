import type { FieldDefinition } from '../../../shared/contract/fields.ts';
import { OPERATOR_WORDS } from '../../../shared/contract/operator-words.ts';

function worded(...operators: (keyof typeof OPERATOR_WORDS)[]): Record<string, string> {
  return Object.fromEntries(operators.map((operator) => [operator, OPERATOR_WORDS[operator]]));
}

const PRESENCE = { _nnull: 'is set', _null: 'is empty' };
const EQUALITY = worded('_eq', '_neq');
const MEMBERSHIP = { ...EQUALITY, ...worded('_in', '_nin'), ...PRESENCE };

const TEXT = {
  _icontains: 'contains',
  ...MEMBERSHIP,
  _contains: 'contains (exact case)',
  _ncontains: 'lacks (exact case)',
  ...worded('_starts_with', '_ends_with'),
  _glob: 'matches the pattern',
};

const AMOUNT = {
  ...worded('_gte', '_lte', '_gt', '_lt'),
  _between: 'is between',
  ...EQUALITY,
  ...PRESENCE,
};

const DATE = {
  _lt: 'is before',
  _gt: 'is after',
  _lte: 'is on or before',
  _gte: 'is on or after',
  _between: 'is between',
  ...EQUALITY,
  ...PRESENCE,
};

/** The operators that are offered for a field, with their wording. The first is the default. */
export function operatorsFor({ type }: FieldDefinition): Record<string, string> {
  switch (type) {
    case 'string':
    case 'text':
    case 'url':
      return TEXT;
    case 'number':
    case 'money':
      return AMOUNT;
    case 'date':
      return DATE;
    case 'select':
    case 'delegate':
      return MEMBERSHIP;
    case 'boolean':
    case 'file':
      return { ...EQUALITY, ...PRESENCE };
    case 'location':
      return { _near: 'is near', ...PRESENCE };
    default:
      return PRESENCE;
  }
}

export type OperandShape = 'none' | 'one' | 'list' | 'range' | 'circle';

export function shapeOf(operator: string): OperandShape {
  if (operator in PRESENCE) return 'none';
  if (operator === '_in' || operator === '_nin') return 'list';
  if (operator === '_near') return 'circle';
  return operator === '_between' ? 'range' : 'one';
}
