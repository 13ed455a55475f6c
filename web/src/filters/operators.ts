import type { FieldDefinition } from '../../../shared/contract/fields.ts';

const PRESENCE = { _nnull: 'is set', _null: 'is empty' };
const EQUALITY = { _eq: 'is', _neq: 'is not' };
const MEMBERSHIP = { ...EQUALITY, _in: 'is one of', _nin: 'is none of', ...PRESENCE };

const TEXT = {
  _icontains: 'contains',
  ...MEMBERSHIP,
  _contains: 'contains (exact case)',
  _ncontains: 'lacks (exact case)',
  _starts_with: 'starts with',
  _ends_with: 'ends with',
  _glob: 'matches the pattern',
};

const AMOUNT = {
  _gte: 'is at least',
  _lte: 'is at most',
  _gt: 'is more than',
  _lt: 'is less than',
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
