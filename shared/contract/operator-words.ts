/** How the filter operators read in English, in explanations and in the console. */
export const OPERATOR_WORDS = {
  _eq: 'is',
  _neq: 'is not',
  _in: 'is one of',
  _nin: 'is none of',
  _gt: 'is more than',
  _gte: 'is at least',
  _lt: 'is less than',
  _lte: 'is at most',
  _contains: 'contains',
  _starts_with: 'starts with',
  _ends_with: 'ends with',
};
