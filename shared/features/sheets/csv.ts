import { isUtf8 } from 'node:buffer';
import { CsvError, parse } from 'csv-parse/sync';
import { type SheetRow, unreadable } from './grid.ts';

export const DELIMITERS = [',', ';', '\t', '|'];

/** A stray byte in UTF-8 must spoil its own cell, which is then reported, and not every accent in the file. */
function isMostlyUtf8(bytes: Buffer): boolean {
  const beyondAscii = bytes.toString().replace(/[^\u0080-\uffff]+/g, '');
  const damaged = beyondAscii.length - beyondAscii.replaceAll('\uFFFD', '').length;
  return beyondAscii.startsWith('\uFEFF') || damaged <= beyondAscii.length / 2;
}

function encodingOf(bytes: Buffer): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Without a mark, UTF-16 shows in the zero half of each Latin letter.
  const start = [...bytes.subarray(0, 400)];
  const zerosAt = (parity: number): number =>
    start.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  if (zerosAt(1) > start.length / 8) return 'utf-16le';
  if (zerosAt(0) > start.length / 8) return 'utf-16be';
  return isUtf8(bytes) || isMostlyUtf8(bytes) ? 'utf-8' : 'windows-1252';
}

export function decodeText(bytes: Buffer): string {
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes);
  if (/^\uFFFD\uFFFD/.test(text)) {
    throw unreadable(
      'The file was damaged on its way here. Send it with Content-Type: application/octet-stream.',
    );
  }
  // Some DOS programs end a file with Ctrl-Z.
  return text.endsWith('\x1a') ? text.slice(0, -1) : text;
}

/** With `most`, reads only so many rows, and passes over what is malformed. */
export function parseCsv(text: string, delimiter: string, most?: number): SheetRow[] {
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
