/** Puts a workbook's ZIP together around a sheet that was deflated piece by piece. */

import { constants, crc32, deflateRawSync } from 'node:zlib';
import { Zip, ZipDeflate, type ZipInputFile } from 'fflate';
import { EXPORT_MARK, OPTIONS_SHEET } from '../grid.ts';
import { stylesXml } from './styles.ts';
import { DECLARATION, lettersOf, MAIN_NAMESPACE, SCHEMAS } from './xml.ts';

export const MEDIA_TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml';
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const SHEET_NAME = 'Files';

/** What a ZIP must know of the pieces so far. */
export interface Tally {
  crc: number;
  size: number;
}

/** Pieces that are each flushed to a whole byte make one stream when they are joined. */
export function deflatePiece(xml: string, before: Tally, isLast: boolean): { bytes: Buffer; tally: Tally } {
  const plain = Buffer.from(xml);
  return {
    bytes: deflateRawSync(plain, { finishFlush: isLast ? constants.Z_FINISH : constants.Z_SYNC_FLUSH }),
    tally: { crc: crc32(plain, before.crc), size: before.size + plain.length },
  };
}

export interface Outline {
  columns: number;
  rows: number;
  formats: string[];
  optionsSheet?: string;
}

function relationships(targets: [type: string, path: string][]): string {
  const links = targets.map(
    ([type, path], at) => `<Relationship Id="rId${at + 1}" Type="${RELATIONS}/${type}" Target="${path}"/>`,
  );
  return `${DECLARATION}<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${links.join('')}</Relationships>`;
}

function contentTypes(parts: [type: string, path: string][]): string {
  return [
    `${DECLARATION}<Types xmlns="${SCHEMAS}/package/2006/content-types">`,
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>',
    '<Default Extension="xml" ContentType="application/xml"/>',
    ...parts.map(
      ([type, path]) => `<Override PartName="/xl/${path}" ContentType="${MEDIA_TYPE}.${type}+xml"/>`,
    ),
    '</Types>',
  ].join('');
}

function workbookXml({ columns, rows, optionsSheet }: Outline): string {
  const filtered = `${SHEET_NAME}!$A$1:$${lettersOf(columns - 1)}$${rows + 1}`;
  return [
    `${DECLARATION}<workbook ${MAIN_NAMESPACE} xmlns:r="${RELATIONS}">`,
    '<bookViews><workbookView/></bookViews>',
    `<sheets><sheet name="${SHEET_NAME}" sheetId="1" r:id="rId1"/>`,
    optionsSheet ? `<sheet name="${OPTIONS_SHEET}" sheetId="2" state="hidden" r:id="rId2"/>` : '',
    '</sheets><definedNames>',
    `<definedName name="_xlnm._FilterDatabase" localSheetId="0" hidden="1">${filtered}</definedName>`,
    `<definedName name="${EXPORT_MARK}">${SHEET_NAME}!$A$1</definedName>`,
    '</definedNames></workbook>',
  ].join('');
}

function smallParts(outline: Outline): Record<string, string> {
  const linked: [type: string, path: string][] = [['worksheet', 'worksheets/sheet1.xml']];
  if (outline.optionsSheet) linked.push(['worksheet', 'worksheets/sheet2.xml']);
  linked.push(['styles', 'styles.xml']);
  return {
    '[Content_Types].xml': contentTypes([['sheet.main', 'workbook.xml'], ...linked]),
    '_rels/.rels': relationships([['officeDocument', 'xl/workbook.xml']]),
    'xl/workbook.xml': workbookXml(outline),
    'xl/_rels/workbook.xml.rels': relationships(linked),
    'xl/styles.xml': stylesXml(outline.formats),
    ...(outline.optionsSheet && { 'xl/worksheets/sheet2.xml': outline.optionsSheet }),
  };
}

/** The bytes of the workbook. It holds one piece of the sheet at a time. */
export async function* packWorkbook(
  outline: Outline,
  tally: Tally,
  pieces: AsyncIterable<Uint8Array>,
): AsyncGenerator<Uint8Array> {
  const ready: Uint8Array[] = [];
  const zip = new Zip((error, bytes) => {
    if (error) throw error;
    if (bytes.length > 0) ready.push(bytes);
  });
  for (const [name, xml] of Object.entries(smallParts(outline))) {
    const part = new ZipDeflate(name);
    zip.add(part);
    part.push(Buffer.from(xml), true);
  }
  const sheet: ZipInputFile = { filename: 'xl/worksheets/sheet1.xml', compression: 8, ...tally };
  zip.add(sheet);
  for await (const piece of pieces) {
    sheet.ondata?.(null, piece as Uint8Array<ArrayBuffer>, false);
    yield* ready.splice(0);
  }
  sheet.ondata?.(null, new Uint8Array(), true);
  zip.end();
  yield* ready;
}
