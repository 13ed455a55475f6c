import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { rename, resolveDestination } from '../../../shared/features/automations/text/destinations.ts';
import { patternFaults } from '../../../shared/features/automations/text/patterns.ts';
import { renderText, renderUrl, renderValue } from '../../../shared/features/automations/text/templates.ts';
import { slugOf } from '../../../shared/features/automations/triggers/inputs.ts';
import { Problem } from '../../../shared/util/errors.ts';

const context = {
  file: 'Acme/New/Scan %Y.v2.PDF',
  folder: 'Acme/New/',
  parameters: { id: '42', id_2: '%tf{{ vendor }}', up: '..', deep: 'a/../../b' },
  time: Date.parse('2027-03-05T23:30:00Z'),
  timeZone: 'Europe/Berlin',
  scope: { vendor: 'A/B %m' },
};

function resolve(pattern, more = {}, base = '') {
  return resolveDestination(pattern, base, { ...context, ...more });
}

test.each([
  ['old/%tp', 'old/Acme/New/Scan %Y.v2.PDF'],
  ['%td/%tb-copy.%te', 'Acme/New/Scan %Y.v2-copy.PDF'],
  ['%td%tf', 'Acme/New/Scan %Y.v2.PDF'],
  ['%p2-%p1-%p', 'Acme-New-am'],
  ['%Y/%m/%e/', '2027/03/6/'],
  ['%u-id-%u', '42-6'],
  ['%u-id_2', '%tf{{ vendor }}'],
  ['100%%Y', '100%Y'],
  ['{{ vendor }}/x', 'A_B %m/x'],
  ['in/%u-deep', 'in/a_.._.._b'],
])('%s becomes %s', (pattern, path) => {
  expect(patternFaults('destinations', pattern)).toEqual([]);
  expect(resolve(pattern)).toBe(path);
});

test('a destination is worked out from its base, and a file in the root has an empty folder path', () => {
  expect(resolve('../Paid/', {}, 'Acme/New/')).toBe('Acme/Paid/');
  expect(resolve('../..', {}, 'Acme/New/')).toBe('');
  expect(resolve('/top/', {}, 'Acme/New/')).toBe('top/');
  expect(resolve('%td/x-%tf', { file: 'a.txt' })).toBe('x-a.txt');
  expect(resolve('old/%td/', { file: 'a.txt' })).toBe('old/');
});

test.each([
  ['../../../x', 'leads out of the share'],
  ['%u-up/x', 'a value makes a part that is ".."'],
  ['{{ missing }}/x', 'a value makes a part that is ""'],
  ['%u-absent', 'The parameter absent must be given'],
  ['%p3', 'has no %p3'],
])('%s fails: %s', (pattern, cause) => {
  expect(() => resolve(pattern, {}, 'Acme/New/')).toThrow(cause);
});

test('a parameter has at most 190 characters, and all together 550', () => {
  const long = (length) => '😀'.repeat(length);
  expect(resolve('%u-a', { parameters: { a: long(190) } })).toBe(long(190));
  expect(() => resolve('%u-a', { parameters: { a: long(191) } })).toThrow('over 190');
  const parameters = { a: 'a'.repeat(190), b: 'b'.repeat(190), c: 'c'.repeat(170), d: 'd' };
  expect(resolve('%u-a%u-b%u-c', { parameters })).toHaveLength(550);
  expect(() => resolve('%u-a%u-b%u-c%u-d', { parameters })).toThrow('over 550');
});

test.each(['%q', '%tx', '%t', 'a%', '{% if a %}', '{{ a | nope }}', '{{ a'])(
  '%s is refused on saving',
  (pattern) => {
    expect(patternFaults('destinations', pattern)).not.toEqual([]);
  },
);

test('no value adds a segment or leaves its folder', async () => {
  const pieces = fc.constantFrom('/', '..', '.', '\\', '\n', '%tp', '{{ v }}', 'a', ' ', '\0');
  const values = fc.array(pieces, { maxLength: 5 }).map((parts) => parts.join(''));
  const property = fc.property(values, fc.constantFrom('%u-v', '{{ v }}', '.%u-v'), (v, token) => {
    let path;
    try {
      path = resolve(`in/${token}/x`, { parameters: { v }, scope: { v } });
    } catch (error) {
      expect(error).toBeInstanceOf(Problem);
      expect(v).toMatch(/^\.{0,2}$/);
      return;
    }
    expect(path).toMatch(/^in\/(?!\.\.?\/)[^/\\\p{Cc}]+\/x$/u);
  });
  await fc.assert(property, { seed: 6, numRuns: 300 });
});

test('replacing is literal, and cannot turn a name into a path', () => {
  expect(rename('a.b.c', { replaceFrom: '.', replaceTo: '$&%Y' }, context)).toBe('a$&2027b$&2027c');
  expect(() => rename('a.txt', { replaceFrom: 'a', replaceTo: '%td' }, context)).toThrow('no name');
});

test('a template keeps the type of a lone value, and leaves what it puts in alone', () => {
  const scope = { total: 12.5, tags: ['a', 'b'], text: '{{ total }}', name: 'a/b?c=d' };
  expect(
    renderValue(
      { a: '{{ total }}', b: ['{{ tags }}', 'is {{ tags }}'], c: '{{ none }}', d: '{{ text }}!' },
      scope,
    ),
  ).toEqual({
    a: 12.5,
    b: [['a', 'b'], 'is a, b'],
    c: null,
    d: '{{ total }}!',
  });
  expect(renderUrl('https://example.com/{{ name }}', scope)).toBe('https://example.com/a%2Fb%3Fc%3Dd');
  expect(() => renderText('{% include "package.json" %}', scope)).toThrow('does not work');
});

test.each([
  ['  Crème Brûlée & Co. ', 'creme-brulee-co'],
  ['Ｑ１/2027', 'q1-2027'],
  ['請求書 ガス', '請求書-ガス'],
])('the slug of %j is %j', (text, slug) => expect(slugOf(text)).toBe(slug));
