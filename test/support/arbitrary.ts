import * as fc from 'fast-check';
import * as z from 'zod';

const HOSTILE = [
  '',
  ' ',
  "'; DROP TABLE files; --",
  '../../x',
  '\u0000',
  '{{',
  '%',
  '(',
  '[',
  '\\',
  '$NOW(',
  '-',
  '__proto__',
  'constructor',
  'x'.repeat(3000),
  '2026-02-30',
  '😀',
  '1e999',
];
const NUMBERS = [-1, 0, 0.5, 1e15, 1e308, -1e308];

export const junk = fc.oneof(
  fc.constantFrom(...HOSTILE, ...NUMBERS, null, true, [], {}),
  fc.jsonValue({ maxDepth: 2 }),
);

/**
 * Values that mostly have the shape of a schema, so that they get past validation, with junk in them.
 * `words` are names that exist, such as field keys and ids.
 */
export function nearlyValid(schema, words) {
  const root = z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' });
  const word = fc.constantFrom(...words);
  const anything = (depth) =>
    depth > 3
      ? fc.oneof(word, junk)
      : fc.oneof(
          word,
          junk,
          fc.dictionary(word, anything(depth + 1), { maxKeys: 2 }),
          fc.array(anything(depth + 2), { maxLength: 2 }),
        );

  const shaped = (node, depth) => {
    if (node.$ref) return shaped(node.$ref === '#' ? root : root.$defs[node.$ref.split('/').at(-1)], depth);
    if (node.const !== undefined || node.enum) return fc.constantFrom(...(node.enum ?? [node.const]));
    const choices = node.anyOf ?? node.oneOf;
    if (choices) return fc.oneof(...choices.map((choice) => shaped(choice, depth)));
    if (node.type === 'string') return fc.oneof({ weight: 3, arbitrary: word }, fc.constantFrom(...HOSTILE));
    if (node.type === 'boolean') return fc.boolean();
    if (node.type === 'integer' || node.type === 'number')
      return fc.constantFrom(1, 2, 5, ...NUMBERS.slice(0, 4));
    if (depth > 5) return junk;
    if (node.type === 'array')
      return fc.array(shaped(node.items ?? {}, depth + 1), {
        minLength: node.minItems ? 1 : 0,
        maxLength: 2,
      });
    if (!node.properties)
      return node.type === 'object' ? fc.dictionary(word, anything(1), { maxKeys: 2 }) : anything(1);
    const properties = Object.entries(node.properties).map(([name, inner]) => {
      const arbitrary = fc.oneof({ weight: 15, arbitrary: shaped(inner, depth + 1) }, junk);
      return [
        name,
        node.required?.includes(name)
          ? arbitrary
          : fc.oneof({ weight: 3, arbitrary: fc.constant(undefined) }, arbitrary),
      ];
    });
    return fc.record(Object.fromEntries(properties));
  };
  return shaped(root, 0);
}
