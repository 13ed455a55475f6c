/** Readies the parts of an XLSX for the library, which trusts a workbook's sizes and misreads a few sound ones. */

import { MAX_CELLS, tooManyCells } from './sheet-builder.ts';

const SCHEMAS = 'http://schemas.openxmlformats.org';
const CONTENT_TYPES = '[Content_Types].xml';
const USUAL_PARTS = { 'xl/styles.xml': 'styles', 'xl/sharedStrings.xml': 'sharedStrings' };

/** Formats that a workbook names only by a number, and the library lacks, each with one that shows as much. */
const STAND_INS: [ids: RegExp, standIn: number][] = [
  [/^(5|6|41|42)$/, 3],
  [/^(7|8|43|44)$/, 4],
  [/^(2[7-9]|3[01]|36|5[0-8])$/, 14],
];

/** The library would make a cell of every one that a link or a column's style covers. */
const COSTLY_ELEMENTS = ['hyperlinks', 'cols'];

function withoutElement(xml: string, name: string): string {
  const start = new RegExp(`<((?:\\w+:)?${name})>`).exec(xml);
  const closing = `</${start?.[1]}>`;
  const end = start ? xml.indexOf(closing, start.index) : -1;
  return start && end !== -1 ? xml.slice(0, start.index) + xml.slice(end + closing.length) : xml;
}

function withStandIns(styles: string): string {
  const defined = new Set(Array.from(styles.matchAll(/numFmt\s[^<>]*?numFmtId="(\d+)"/g), ([, id]) => id));
  return styles.replace(/numFmtId="(\d+)"/g, (whole, id: string) => {
    const standIn = defined.has(id) ? undefined : STAND_INS.find(([ids]) => ids.test(id))?.[1];
    return standIn === undefined ? whole : `numFmtId="${standIn}"`;
  });
}

/** The library garbles an emoji that is written by its number, and in a formula's result any such letter. */
function withLettersSpelled(xml: string): string {
  return xml.replace(/&#(x[0-9a-f]{1,6}|\d{1,7});/gi, (whole, digits: string) => {
    const code = Number(digits.replace(/^x/i, '0x'));
    return code < 128 || code > 0x10ffff ? whole : Buffer.from(String.fromCodePoint(code)).toString('latin1');
  });
}

/** `xml` has one character for each byte. */
function repaired(xml: string): string {
  const root = /<(?:\w+:)?(\w+)/.exec(xml)?.[1];
  if (root === 'styleSheet') return withStandIns(withLettersSpelled(xml));
  // The library skips an empty entry, and then gives every cell after it the text of another.
  if (root === 'sst') return withLettersSpelled(xml.replace(/<((?:\w+:)?si)\s*\/>/g, '<$1></$1>'));
  if (root === 'worksheet') {
    const filled = xml.replace(/<c r="\w+"(?: s="\d+")?\/>/g, '');
    return withLettersSpelled(COSTLY_ELEMENTS.reduce(withoutElement, filled));
  }
  const namespace = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
  return withLettersSpelled(root === 'workbook' ? xml.replace('<workbook>', `<workbook ${namespace}>`) : xml);
}

/** Some programs write no list of the parts. */
function contentTypesOf(parts: Map<string, Buffer>): string {
  const type = 'application/vnd.openxmlformats-officedocument.spreadsheetml';
  const listed = Object.entries(USUAL_PARTS)
    .filter(([name]) => parts.has(name))
    .map(([name, kind]) => `<Override PartName="/${name}" ContentType="${type}.${kind}+xml"/>`);
  return `<Types xmlns="${SCHEMAS}/package/2006/content-types">${listed.join('')}</Types>`;
}

/** Changes the parts in place, so that no large one is held twice. */
export function repairParts(parts: Map<string, Buffer>): void {
  let cells = 0;
  for (const [name, bytes] of parts) {
    if (!name.endsWith('.xml')) continue;
    const original = bytes.toString('latin1');
    const xml = repaired(original);
    for (const _cell of xml.matchAll(/<(?:\w+:)?c[ />]/g)) cells++;
    if (cells > MAX_CELLS) throw tooManyCells();
    if (xml !== original) parts.set(name, Buffer.from(xml, 'latin1'));
  }
  if (!parts.has(CONTENT_TYPES)) parts.set(CONTENT_TYPES, Buffer.from(contentTypesOf(parts)));
}
