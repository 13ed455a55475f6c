import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { globFaults } from '../../shared/features/automations/globs.ts';
import { patternFaults } from '../../shared/features/automations/text/patterns.ts';
import { expressionFaults, templateFaults } from '../../shared/features/automations/text/templates.ts';
import { timeAfter } from '../../shared/features/automations/time/durations.ts';
import { unpack } from '../../shared/features/ingest/object-values/packed.ts';
import { readWrittenDate } from '../../shared/features/sheets/dates.ts';
import { parseCsv } from '../../shared/features/sheets/formats/csv.ts';
import { decodeText } from '../../shared/features/sheets/formats/text.ts';
import { readWorkbook } from '../../shared/features/sheets/formats/workbook.ts';
import { readAmount } from '../../shared/features/sheets/numbers.ts';
import { parseText } from '../../shared/model/filter/text.ts';
import { compileRules, decodeRules } from '../../shared/model/ignore/matcher.ts';
import { Problem } from '../../shared/util/errors.ts';

const TYPES = ['string', 'number', 'money', 'date', 'boolean', 'location', 'delegate'];
const fields = new Map(TYPES.map((type) => [type, { key: type, name: type, type }]));

const PIECES = [
  ...'"\'\\/*?[]{}()<>=!:;,.-+%$#| \n\0\ud800',
  ...TYPES.map((type) => `${type}:`),
  ...['{{', '}}', '{%', '%}', '..', '**', '%u-', '%Y', 'OR', 'PK', '__proto__', 'constructor', '$TODAY'],
  ...['0', '31', '2026', '1e999', '9'.repeat(30), 'P', 'T', ' days', ' years', 'EUR', 'March', 'é', '😀'],
];
const text = fc.array(fc.constantFrom(...PIECES), { maxLength: 12 }).map((pieces) => pieces.join(''));

test.each(
  Object.entries({
    'search text': (input) => parseText(input, { fields, timeZone: 'UTC' }),
    'ignore rules': (input) => compileRules(decodeRules(Buffer.from(input)))('a/b.txt'),
    'packed metadata': unpack,
    CSV: (input) => parseCsv(decodeText(Buffer.from(input)).text, ','),
    'a code page': (input) => decodeText(Buffer.from(input, 'latin1')),
    XLSX: (input) => readWorkbook(Buffer.from(input)),
    'a written date': readWrittenDate,
    'a written amount': readAmount,
    'a duration': (input) => timeAfter(0, input, 'UTC'),
    'a glob': (input) => globFaults('field', input),
    'a pattern': (input) => patternFaults('field', input),
    'a template': (input) => templateFaults('field', input),
    'an expression': (input) => expressionFaults('field', input),
  }),
)('the parser of %s answers or refuses, and never breaks', async (_name, parse) => {
  const property = fc.asyncProperty(text, async (input) => {
    try {
      await parse(input);
    } catch (error) {
      expect(error).toBeInstanceOf(Problem);
      expect(error.status).toBeLessThan(500);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 1500 });
});
