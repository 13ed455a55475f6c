import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { toFilter, toTree } from '../../web/src/model/filter-tree.ts';
import { addUp } from '../../web/src/search/sums.ts';
import { formatNumber, numberToTyped, setLocale, typedToNumber } from '../../web/src/ui/format.ts';

describe('a typed number', () => {
  test.each([
    ['en-US', '1,234.5', 1234.5],
    ['en-US', ' -.5 ', -0.5],
    ['de-DE', '1.234,5', 1234.5],
    ['de-DE', '1.234', 1234],
    ['fr-FR', '1 234,5', 1234.5],
  ])('in %s, "%s" is %d', (locale, typed, number) => {
    setLocale(locale);
    expect(typedToNumber(typed)).toBe(number);
  });

  test.each([
    ['en-US', '12,5'],
    ['en-US', '0,125'],
    ['en-US', '1.234,56'],
    ['de-DE', '12.5'],
    ['de-DE', '1,234.56'],
    ['en-US', '12345678901234567890'],
  ])('in %s, "%s" is left for the API to read or refuse', (locale, typed) => {
    setLocale(locale);
    expect(typedToNumber(typed)).toBe(typed);
  });

  test('is read back from how it was shown', () => {
    const locales = fc.constantFrom('en-US', 'de-DE', 'fr-FR', 'de-CH', 'sv-SE', 'pt-BR');
    const property = fc.property(locales, fc.integer(), (locale, cents) => {
      setLocale(locale);
      expect([numberToTyped(cents / 100), formatNumber(cents / 100)].map(typedToNumber)).toEqual([
        cents / 100,
        cents / 100,
      ]);
    });
    fc.assert(property, { seed: 8 });
  });
});

describe('the filter builder', () => {
  const canBuild = ({ operator }) => operator !== '_all';

  test.each([
    { total: { _gte: 0 } },
    { paid: { _eq: false } },
    { lines: { _some: { net: { _between: [1, 2] } } } },
    { _or: [{ a: { _eq: 1 } }, { _and: [{ b: { _null: true } }, { _not: { c: { _eq: 2 } } }] }] },
    { _or: [{}, { a: { _eq: 1 } }] },
    { _or: [] },
    { tags: { _all: { _eq: 'x' } } },
    { a: { _in: [] } },
    { a: { _eq: '' } },
  ])('keeps %j as it is', (filter) => {
    expect(toFilter(toTree(filter, canBuild))).toEqual(filter);
  });

  test('leaves out a rule that is still being written', () => {
    const rule = (operator, operand) => ({ kind: 'rule', key: 'a', operator, operand });
    const children = [rule('_eq', undefined), rule('_between', [1, undefined]), rule('_lt', 5)];
    expect(toFilter({ kind: 'group', join: '_and', children })).toEqual({ a: { _lt: 5 } });
  });
});

describe('a total of some rows', () => {
  test('is exact to the cent', () => {
    const property = fc.property(fc.array(fc.integer(), { minLength: 1 }), (cents) => {
      const total = cents.reduce((sum, amount) => sum + amount, 0);
      expect(addUp(cents.map((amount) => amount / 100))).toEqual([total / 100]);
    });
    fc.assert(property, { seed: 8 });
  });

  test('keeps currencies apart, and skips what is unset', () => {
    const [euro, yen] = ['EUR', 'JPY'].map((currency) => (amount) => ({ amount, currency }));
    expect(addUp([euro(1.1), undefined, yen(5), euro(2.2)])).toEqual([euro(3.3), yen(5)]);
  });
});
