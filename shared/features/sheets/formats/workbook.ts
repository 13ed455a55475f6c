import { unzipSync } from 'fflate';
import { messageOf, Problem } from '../../../util/errors.ts';
import { type Book, unreadable } from '../grid.ts';
import { readXls, readXlsx } from './excel.ts';
import { readOds } from './ods.ts';

const MAX_UNPACKED_BYTES = 150 * 1024 * 1024;
const ZIP_MARK = '504b0304';
const XLS_MARK = 'd0cf11e0';

/** Pictures, themes and what a workbook keeps for its own speed are never unpacked. */
const READ_PARTS = /\.(xml|rels|bin)$/i;
const UNREAD_PARTS = /(^|\/)(theme\/|pivotCache\/|embeddings\/|printerSettings\/|calcChain\.|vbaProject\.)/;

const HAS_PASSWORD = 'The workbook has a password. Save a copy without one.';

function markOf(bytes: Buffer): string {
  return bytes.subarray(0, 4).toString('hex');
}

export function isWorkbook(bytes: Buffer): boolean {
  return [ZIP_MARK, XLS_MARK].includes(markOf(bytes));
}

function unpack(bytes: Buffer): Map<string, Buffer> {
  let unpacked = 0;
  const parts = unzipSync(bytes, {
    filter({ name, size, originalSize }) {
      if (!READ_PARTS.test(name) || UNREAD_PARTS.test(name)) return false;
      unpacked += Math.max(size, originalSize);
      if (unpacked > MAX_UNPACKED_BYTES)
        throw unreadable('The workbook is too large once unpacked. Save it as CSV.');
      return true;
    },
  });
  return new Map(
    Object.entries(parts).map(([name, part]) => [
      name.replaceAll('\\', '/').replace(/^\//, ''),
      Buffer.from(part.buffer, part.byteOffset, part.length),
    ]),
  );
}

function readZipped(bytes: Buffer, mostRows: number | undefined): Book {
  const parts = unpack(bytes);
  const manifest = parts.get('META-INF/manifest.xml');
  if (manifest?.includes('encryption-data')) throw unreadable(HAS_PASSWORD);
  const content = parts.get('content.xml');
  return manifest && content
    ? readOds(content, parts.get('styles.xml'), mostRows)
    : readXlsx(parts, mostRows);
}

/** With `mostRows`, reads only so many of each sheet. */
export async function readWorkbook(bytes: Buffer, mostRows?: number): Promise<Book> {
  try {
    return markOf(bytes) === XLS_MARK ? await readXls(bytes, mostRows) : readZipped(bytes, mostRows);
  } catch (error) {
    if (error instanceof Problem) throw error;
    if (/password|encrypt/i.test(messageOf(error))) throw unreadable(HAS_PASSWORD);
    throw unreadable('The file is damaged, or is no workbook. Open it, and save it as XLSX, ODS or CSV.');
  }
}
