import { unzipSync } from 'fflate';
import { requireSize, Unreadable } from '../findings.ts';
import { limits } from '../limits.ts';
import { flowingPage, linesOf, textOf, tidy } from '../text/layout.ts';
import type { Document } from './document.ts';
import { parseXml, textBetweenTags, unescapeXml, type XmlNode, xmlText } from './xml.ts';

const SLIDE = /^ppt\/slides\/slide\d+\.xml$/;
const SHEET = /^xl\/worksheets\/[^/]+\.xml$/;
const WANTED =
  /^(docProps\/(core|app)|word\/(document|header\d*|footer\d*)|xl\/sharedStrings|meta|content|META-INF\/manifest)\.xml$/;

/** With a password, Office wraps the file in its older container format. */
const COMPOUND_FILE = Buffer.from('d0cf11e0', 'hex');

function unpack(bytes: Uint8Array): { parts: Map<string, string>; names: string[]; sheetBytes: number } {
  const names: string[] = [];
  let sheetBytes = 0;
  let unpacked = 0;
  // fflate writes no more than the size that an entry declares, so a false one gains nothing.
  const files = unzipSync(bytes, {
    filter({ name, originalSize }) {
      names.push(name);
      if (SHEET.test(name)) sheetBytes += originalSize;
      if (!WANTED.test(name) && !SLIDE.test(name)) return false;
      unpacked += originalSize;
      requireSize('Unpacked, its text', unpacked, limits.unpackedBytes);
      return true;
    },
  });
  const sorted = Object.entries(files).sort(([one], [other]) =>
    one.localeCompare(other, 'en', { numeric: true }),
  );
  return { parts: new Map(sorted.map(([name, content]) => [name, xmlText(content)])), names, sheetBytes };
}

/** The text of paragraphs, with tabs and line breaks kept. A word may be split over several runs. */
function paragraphsIn(xml: string): string[] {
  const tokens = xml.matchAll(/<(?:[wa]:)?t(?: [^<>]*)?>([^<]*)|<w:(tab) ?\/>|<w:br\b|<\/(?:[wa]:p|si)>/g);
  const text = [...tokens].map(([, run, tab]) => (tab ? '\t' : (run ?? '\n'))).join('');
  return unescapeXml(text).replace(/\n$/, '').split('\n');
}

/** A table's row becomes as many rows as its fullest cell has paragraphs. */
function rowsOfWordPart(xml: string): string[][] {
  return xml.split(/(?=<w:tr[ >])|(?<=<\/w:tr>)/).flatMap((part) => {
    if (!/^<w:tr[ >]/.test(part)) return paragraphsIn(part).map((paragraph) => paragraph.split(/\t+| {3,}/));
    const cells = part.split('</w:tc>').slice(0, -1).map(paragraphsIn);
    const height = Math.max(0, ...cells.map(({ length }) => length));
    return Array.from({ length: height }, (_, index) => cells.map((cell) => cell[index] ?? ''));
  });
}

function countIn(text: string | undefined): number | undefined {
  return Number(text) || undefined;
}

/** A workbook's list of strings has its words. Its numbers and dates are in the sheets, which may be vast. */
async function withCells(strings: Document, bytes: Uint8Array, sheetBytes: number): Promise<Document> {
  if (sheetBytes > 2 * limits.unpackedBytes) {
    const detail = 'Its sheets are too large for their numbers and dates to be read. Its words were read.';
    return { ...strings, obstacle: { cause: 'too_large', detail } };
  }
  const cells = (await import('./workbook.ts')).readCells(bytes);
  const text = cells.obstacle ? `${textOf(linesOf(strings.pages))}\n${cells.text}` : cells.text;
  return { ...strings, ...cells, text };
}

/** Word, Excel and PowerPoint files, and their OpenDocument counterparts. */
export async function readOffice(bytes: Uint8Array): Promise<Document> {
  const locked = new Unreadable('encrypted', 'The document needs a password.');
  if (COMPOUND_FILE.equals(bytes.subarray(0, COMPOUND_FILE.length))) {
    if (Buffer.from(bytes).includes('EncryptedPackage', 0, 'utf16le')) throw locked;
    throw new Unreadable('unsupported', 'It is in the format of Office 2003, which is not read.');
  }
  const { parts, names, sheetBytes } = unpack(bytes);
  if (parts.get('META-INF/manifest.xml')?.includes('encryption-data')) throw locked;
  const named = (pattern: RegExp): string[] =>
    [...parts].flatMap(([name, xml]) => (pattern.test(name) ? [xml] : []));
  const rootOf = (name: string): XmlNode => parseXml(parts.get(name) ?? '<none/>');

  const core = rootOf('docProps/core.xml');
  const meta = rootOf('meta.xml');
  const rows = [
    ...[/^word\/header/, /^word\/document/, /^word\/footer/].flatMap(named).flatMap(rowsOfWordPart),
    ...[SLIDE, /^xl\/sharedStrings/]
      .flatMap(named)
      .flatMap(paragraphsIn)
      .map((text) => [tidy(text)]),
  ];
  const content = parts.get('content.xml');
  const document: Document = {
    pages: [flowingPage(rows)],
    text: content && textBetweenTags(content.replace(/<\/?text:span[^<>]*>/g, '')),
    xml: [],
    title: core.text('coreProperties/title') ?? meta.text('document-meta/meta/title'),
    author: core.text('coreProperties/creator') ?? meta.text('document-meta/meta/initial-creator'),
    pageCount:
      countIn(rootOf('docProps/app.xml').text('Properties/Pages')) ??
      countIn(meta.text('document-meta/meta/document-statistic/@_page-count')) ??
      (names.filter((name) => SLIDE.test(name) || SHEET.test(name)).length || undefined),
  };
  return names.includes('xl/workbook.xml') ? withCells(document, bytes, sheetBytes) : document;
}
