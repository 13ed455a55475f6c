import * as z from 'zod';

/** Its inside is checked against the schema, where a message can name the field and suggest another. */
export const Filter = z.record(z.string(), z.unknown()).meta({
  id: 'Filter',
  description: 'Field keys or built-ins, each with operators, joined by _and, _or and _not.',
});
export type Filter = z.output<typeof Filter>;
