import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Template } from '../../../shared/contract/extraction.ts';
import { extractableNames } from '../../../shared/features/extraction/extractors/index.ts';
import { readDocument } from '../../../shared/features/extraction/reading/read-document.ts';
import { DEFAULT_THRESHOLD } from '../../../shared/features/extraction/targets.ts';
import { amountsIn } from '../../../shared/features/extraction/text/amounts.ts';
import { datesIn } from '../../../shared/features/extraction/text/dates.ts';
import { generateInvoice } from '../../samples/invoices.ts';
import { judge, tally } from '../../samples/judge.ts';
import { docxOf, pageOf, pdfOf } from './documents.ts';
import { letterCases } from './letter-cases.ts';
import { placeCases } from './place-cases.ts';
import { printedCases } from './printed-cases.ts';
import { sumCases } from './sum-cases.ts';
import { tillCases } from './till-cases.ts';

const LOCALES = ['en-US', 'en-GB', 'de-DE', 'de-CH', 'fr-FR', 'nl-NL', 'es-ES'];

const scanning = { engine: 'light', deadline: Number.POSITIVE_INFINITY };

async function read(bytes, { kind = 'pdf', templates = [] } = {}) {
  return (await readDocument({ bytes, kind, scanning, invoice: { templates } })).findings;
}

/** The values that would be written, with the lines counted. */
function written(findings, parts) {
  const writtenValue = (part) => {
    const { value, confidence = 0 } = findings[`invoice.${part}`] ?? {};
    if (confidence < DEFAULT_THRESHOLD) return null;
    return Array.isArray(value) ? value.length : value;
  };
  return Object.fromEntries(parts.map((part) => [part, writtenValue(part)]));
}

describe('general reading', () => {
  test.each([...printedCases, ...sumCases, ...placeCases, ...tillCases, ...letterCases])(
    '%s',
    async (_name, text, expected) => {
      const findings = await read(await pdfOf([pageOf(text)]));
      expect(written(findings, Object.keys(expected))).toEqual(expected);
    },
  );

  test('generated invoices in six locales and four layouts get no wrong value, and miss few', async () => {
    const results = [];
    for (let seed = 0; seed < 48; seed++) {
      const { name, bytes, expected } = await generateInvoice(seed);
      results.push(...judge(name, expected, await read(bytes), Object.keys(extractableNames())));
    }
    expect(results.filter(({ verdict }) => verdict === 'wrong')).toEqual([]);
    expect(tally(results).keyRight).toBeGreaterThanOrEqual(0.95 * 3 * 48);
  });

  test('a table goes on over pages, and a description over lines', async () => {
    const header = 'Description              Qty     Price      Amount';
    const pages = [
      `Invoice No: 9\n${header}\nOak table                1       400.00     400.00\nwith two drawers\n\n\nCarried forward                             400.00`,
      `${header}\nChair                    4       50.00      200.00\n\nTotal                                       600.00`,
    ];
    expect((await read(await pdfOf(pages.map(pageOf))))['invoice.lines']).toMatchObject({
      confidence: 0.9,
      value: [
        { description: 'Oak table with two drawers', quantity: 1, unitPrice: 400, net: 400 },
        { description: 'Chair', quantity: 4, unitPrice: 50, net: 200 },
      ],
    });
  });

  test('a name with a byte that is no letter is only suggested', async () => {
    const bytes = Buffer.concat([
      Buffer.from('From: Müller S'),
      Buffer.from([0xf6]),
      Buffer.from('hne Ltd\nInvoice No: 1\nTotal: 5.00 €'),
    ]);
    expect(written(await read(bytes, { kind: 'text' }), ['seller', 'total'])).toEqual({
      seller: null,
      total: 5,
    });
  });

  test('a Word file is read by its paragraphs and tables', async () => {
    const bytes = docxOf([
      'Invoice num|ber: W-|55',
      ['Invoice date', '17 March 2026'],
      ['Description', 'Qty', 'Amount'],
      ['Advice', '3', '300.00'],
      ['', 'Total', '€300.00'],
    ]);
    const expected = { number: 'W-55', date: '2026-03-17', total: 300, currency: 'EUR', lines: 1 };
    expect(written(await read(bytes, { kind: 'office' }), Object.keys(expected))).toEqual(expected);
  });
});

describe('a template', () => {
  const text = `Nordlys AS                                     X-4471
Fakturadato      03/04/2026
Kundenr 17, forfall 03/05/2026
Vare             Antall     Beløp
Ski              2          1.200
Staver           1          300

Å betale         1.500
Invoice No: 999
Currency: NOK`;
  const nordlys = Template.parse({
    key: 'nordlys',
    name: 'Nordlys',
    keywords: ['NORDLYS as', 'fakturadato'],
    decimalMark: ',',
    dateOrder: 'dayFirst',
    fields: {
      number: { area: { left: 0.5, top: 0, right: 1, bottom: 0.065 } },
      date: { label: 'Fakturadato:' },
      dueDate: { pattern: 'forfall (\\S+)' },
      total: { label: 'å betale' },
      seller: { value: 'Nordlys' },
    },
    lines: { columns: { description: 'Vare', quantity: 'Antall', net: 'Beløp' }, end: 'Å betale' },
  });

  test('reads by area, label, pattern, fixed value and table, and leaves the rest to general reading', async () => {
    const broad = { ...nordlys, key: 'broad', keywords: ['Nordlys'], fields: { seller: { value: 'Wrong' } } };
    const findings = await read(await pdfOf([pageOf(text)]), { templates: [broad, nordlys] });
    expect(findings).toMatchObject({
      'invoice.number': { value: 'X-4471', extractor: 'template:nordlys' },
      'invoice.date': { value: '2026-04-03' },
      'invoice.dueDate': { value: '2026-05-03', text: 'forfall 03/05/2026' },
      'invoice.total': { value: 1500 },
      'invoice.seller': { value: 'Nordlys' },
      'invoice.currency': { value: 'NOK', extractor: 'layout' },
      'invoice.lines': {
        value: [
          { description: 'Ski', quantity: 2, net: 1200 },
          { description: 'Staver', quantity: 1, net: 300 },
        ],
      },
    });
  });

  test('is not used when one of its keywords is missing', async () => {
    const findings = await read(await pdfOf([pageOf(text)]), {
      templates: [{ ...nordlys, keywords: ['Nordlys', 'Oslo'] }],
    });
    expect(findings['invoice.number']).toMatchObject({ value: '999', extractor: 'layout' });
  });
});

describe('as any locale writes them', () => {
  const spaced = (text) => text.replace(/\s/g, ' ');

  test('amounts with cents are read back, whichever decimal mark is expected', async () => {
    const cases = [
      fc.integer({ min: -1e11, max: 1e11 }),
      fc.constantFrom(...LOCALES),
      fc.constantFrom('.', ','),
    ];
    const readsBack = (cents, locale, mark) => {
      const text = spaced((cents / 100).toLocaleString(locale, { style: 'currency', currency: 'EUR' }));
      expect(
        amountsIn(text, mark).map(({ value }) => value),
        text,
      ).toEqual([cents / 100]);
    };
    await fc.assert(fc.property(...cases, readsBack), { seed: 7, numRuns: 500 });
  });

  test('dates are read back', async () => {
    const cases = [
      fc.integer({ min: 11_000, max: 30_000 }),
      fc.constantFrom(...LOCALES),
      fc.constantFrom('short', 'medium', 'long', 'full'),
    ];
    const readsBack = (days, locale, dateStyle) => {
      const date = new Date(days * 86_400_000);
      const text = spaced(date.toLocaleDateString(locale, { dateStyle, timeZone: 'UTC' }));
      const order = locale === 'en-US' ? 'monthFirst' : 'dayFirst';
      expect(
        datesIn(text).map((found) => found[order]),
        text,
      ).toEqual([date.toISOString().slice(0, 10)]);
    };
    await fc.assert(fc.property(...cases, readsBack), { seed: 7, numRuns: 500 });
  });
});
