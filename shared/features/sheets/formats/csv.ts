import { CsvError, parse } from 'csv-parse/sync';
import { type RawRow, unreadable } from '../grid.ts';

export const DELIMITERS = [',', ';', '\t', '|'];

/** With `most`, reads only so many rows, and passes over what is malformed. */
export function parseCsv(text: string, delimiter: string, most?: number): RawRow[] {
  try {
    const records: string[][] = parse(text, {
      delimiter,
      record_delimiter: ['\r\r\n', '\r\n', '\n', '\r'],
      relax_column_count: true,
      relax_quotes: true,
      // Hand-written files put a space between the delimiter and an opening quote.
      ltrim: delimiter !== '\t',
      ...(most && { to: most, skip_records_with_error: true }),
    });
    return records.map((cells, at) => ({ number: at + 1, cells }));
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const cause =
      error.code === 'CSV_QUOTE_NOT_CLOSED' ? 'a quote is opened and never closed' : error.message;
    throw unreadable(`Row ${Number(error.records) + 1} cannot be read: ${cause}.`);
  }
}
