// Small files of each format, made from nothing.
import { strToU8, zipSync } from 'fflate';
import { PDFDocument, StandardFonts } from 'pdf-lib';

let made = 0;

/** Two files that were stamped with the same second would have the same bytes, and one would pass for a copy. */
function uniqueTime() {
  return new Date(Date.UTC(2026, 0, 1) + 2000 * made++);
}

/** A page is a list of `[x, y, text, { size, right }]`, with y from the top. `right` aligns the text's end at x. */
export async function pdfOf(pages, { title = undefined, author = undefined, attach = {} } = {}) {
  const pdf = await PDFDocument.create();
  const font = await pdf.embedFont(StandardFonts.Helvetica);
  for (const items of pages) {
    const page = pdf.addPage([595, 842]);
    for (const [x, y, text, { size = 10, right = false } = {}] of items) {
      page.drawText(text, { x: right ? x - font.widthOfTextAtSize(text, size) : x, y: 842 - y, size, font });
    }
  }
  pdf.setCreationDate(uniqueTime());
  if (title) pdf.setTitle(title);
  if (author) pdf.setAuthor(author);
  for (const [name, content] of Object.entries(attach)) await pdf.attach(Buffer.from(content), name);
  return Buffer.from(await pdf.save());
}

/** A page from lines of text, in which two spaces or more start a new column. */
export function pageOf(text) {
  return text
    .split('\n')
    .flatMap((line, row) =>
      [...line.matchAll(/\S+(?: \S+)*/g)].map((cell) => [30 + cell.index * 6.5, 50 + row * 14, cell[0]]),
    );
}

export function invoicePdf({
  number = 'A-1001',
  date = '2026-03-17',
  total = '119.00',
  seller = 'Acme Tools Ltd',
} = {}) {
  const text = [
    `From: ${seller}`,
    'INVOICE',
    `Invoice number:   ${number}`,
    date && `Invoice date:     ${date}`,
    total && `Grand total:      EUR ${total}`,
  ];
  return pdfOf([pageOf(text.filter(Boolean).join('\n'))]);
}

/** Its trailer names a password that is not the empty one. */
export function lockedPdf() {
  const secret = `<${'5a'.repeat(32)}>`;
  return Buffer.from(`%PDF-1.4
1 0 obj <</Type/Catalog/Pages 2 0 R>> endobj
2 0 obj <</Type/Pages/Kids[3 0 R]/Count 1>> endobj
3 0 obj <</Type/Page/Parent 2 0 R/MediaBox[0 0 100 100]>> endobj
4 0 obj <</Filter/Standard/V 1/R 2/P -4/O ${secret}/U ${secret}>> endobj
trailer <</Root 1 0 R/Encrypt 4 0 R/ID[${secret}${secret}]/Size 5>>
%%EOF`);
}

export function ublInvoice({
  number = '000123',
  seller = 'M&#252;ller &amp; S&#xF6;hne',
  total = '142.80',
  doctype = '',
} = {}) {
  const line = (id, name, quantity, price, net) => `
  <cac:InvoiceLine><cbc:ID>${id}</cbc:ID>
    <cbc:InvoicedQuantity unitCode="H87">${quantity}</cbc:InvoicedQuantity>
    <cbc:LineExtensionAmount currencyID="EUR">${net}</cbc:LineExtensionAmount>
    <cac:Item><cbc:Name>${name}</cbc:Name></cac:Item>
    <cac:Price><cbc:PriceAmount currencyID="EUR">${price}</cbc:PriceAmount></cac:Price>
  </cac:InvoiceLine>`;
  return `<?xml version="1.0" encoding="UTF-8"?>${doctype}
<Invoice xmlns="urn:oasis:names:specification:ubl:schema:xsd:Invoice-2"
  xmlns:cac="urn:oasis:names:specification:ubl:schema:xsd:CommonAggregateComponents-2"
  xmlns:cbc="urn:oasis:names:specification:ubl:schema:xsd:CommonBasicComponents-2">
  <cbc:ID>${number}</cbc:ID><cbc:IssueDate>2026-03-04</cbc:IssueDate><cbc:DueDate>2026-04-03</cbc:DueDate>
  <cbc:InvoiceTypeCode>380</cbc:InvoiceTypeCode><cbc:DocumentCurrencyCode>EUR</cbc:DocumentCurrencyCode>
  <cac:AccountingSupplierParty><cac:Party><cac:PartyLegalEntity>
    <cbc:RegistrationName>${seller}</cbc:RegistrationName>
  </cac:PartyLegalEntity></cac:Party></cac:AccountingSupplierParty>
  <cac:AccountingCustomerParty><cac:Party><cac:PartyName><cbc:Name><![CDATA[R&amp;D <Lab>]]></cbc:Name></cac:PartyName></cac:Party></cac:AccountingCustomerParty>
  <cac:TaxTotal><cbc:TaxAmount currencyID="SEK">250.00</cbc:TaxAmount></cac:TaxTotal>
  <cac:TaxTotal><cbc:TaxAmount currencyID="EUR">22.80</cbc:TaxAmount></cac:TaxTotal>
  <cac:LegalMonetaryTotal>
    <cbc:TaxExclusiveAmount currencyID="EUR">120.00</cbc:TaxExclusiveAmount>
    <cbc:TaxInclusiveAmount currencyID="EUR">${total}</cbc:TaxInclusiveAmount>
    <cbc:PayableAmount currencyID="EUR">42.80</cbc:PayableAmount>
  </cac:LegalMonetaryTotal>${line(1, 'Hammer', 2, '35.00', '70.00')}${line(2, 'Nails', 500, '0.10', '50.00')}
</Invoice>`;
}

export function ciiCreditNote() {
  return `<?xml version="1.0"?>
<rsm:CrossIndustryInvoice xmlns:rsm="urn:un:unece:uncefact:data:standard:CrossIndustryInvoice:100" xmlns:ram="ram" xmlns:udt="udt">
  <rsm:ExchangedDocument><ram:ID>G-7</ram:ID><ram:TypeCode>381</ram:TypeCode>
    <ram:IssueDateTime><udt:DateTimeString format="102">20260102</udt:DateTimeString></ram:IssueDateTime>
  </rsm:ExchangedDocument>
  <rsm:SupplyChainTradeTransaction>
    <ram:IncludedSupplyChainTradeLineItem>
      <ram:SpecifiedTradeProduct><ram:Name>Schrauben</ram:Name></ram:SpecifiedTradeProduct>
      <ram:SpecifiedLineTradeAgreement><ram:NetPriceProductTradePrice>
        <ram:ChargeAmount>5.00</ram:ChargeAmount><ram:BasisQuantity>100</ram:BasisQuantity>
      </ram:NetPriceProductTradePrice></ram:SpecifiedLineTradeAgreement>
      <ram:SpecifiedLineTradeDelivery><ram:BilledQuantity unitCode="C62">200</ram:BilledQuantity></ram:SpecifiedLineTradeDelivery>
      <ram:SpecifiedLineTradeSettlement><ram:SpecifiedTradeSettlementLineMonetarySummation>
        <ram:LineTotalAmount>10.00</ram:LineTotalAmount>
      </ram:SpecifiedTradeSettlementLineMonetarySummation></ram:SpecifiedLineTradeSettlement>
    </ram:IncludedSupplyChainTradeLineItem>
    <ram:ApplicableHeaderTradeAgreement><ram:SellerTradeParty><ram:Name>Eisen GmbH</ram:Name></ram:SellerTradeParty></ram:ApplicableHeaderTradeAgreement>
    <ram:ApplicableHeaderTradeSettlement><ram:InvoiceCurrencyCode>CHF</ram:InvoiceCurrencyCode>
      <ram:SpecifiedTradeSettlementHeaderMonetarySummation>
        <ram:TaxTotalAmount currencyID="CHF">0.81</ram:TaxTotalAmount><ram:GrandTotalAmount>10.81</ram:GrandTotalAmount>
      </ram:SpecifiedTradeSettlementHeaderMonetarySummation>
    </ram:ApplicableHeaderTradeSettlement>
  </rsm:SupplyChainTradeTransaction>
</rsm:CrossIndustryInvoice>`;
}

export function zipOf(parts) {
  return Buffer.from(
    zipSync(Object.fromEntries(Object.entries(parts).map(([name, text]) => [name, strToU8(text)])), {
      mtime: uniqueTime(),
      level: 0,
    }),
  );
}

/** A string is a paragraph, and an array a row of a table. A `|` splits a paragraph into runs. */
export function docxOf(blocks) {
  const paragraph = (text) =>
    `<w:p>${text
      .split('|')
      .map((run) => `<w:r><w:t xml:space="preserve">${run}</w:t></w:r>`)
      .join('')}</w:p>`;
  const row = (cells) =>
    `<w:tbl><w:tr><w:trPr/>${cells.map((cell) => `<w:tc>${paragraph(cell)}</w:tc>`).join('')}</w:tr></w:tbl>`;
  const body = blocks.map((block) => (Array.isArray(block) ? row(block) : paragraph(block))).join('');
  return zipOf({
    'word/document.xml': `<w:document xmlns:w="w"><w:body>${body}</w:body></w:document>`,
    'docProps/core.xml':
      '<cp:coreProperties xmlns:cp="cp" xmlns:dc="dc"><dc:title>Q&amp;A</dc:title><dc:creator>Zoë</dc:creator></cp:coreProperties>',
    'docProps/app.xml': '<Properties><Pages>3</Pages></Properties>',
  });
}

export function glbOf(model) {
  const json = Buffer.from(JSON.stringify({ asset: { version: '2.0' }, ...model }));
  const header = Buffer.from('glTF\x02\0\0\0........JSON', 'latin1');
  header.writeUInt32LE(header.length + json.length, 8);
  header.writeUInt32LE(json.length, 12);
  return Buffer.concat([header, json]);
}

function bigEndian(bytes, ...numbers) {
  return Buffer.concat(
    numbers.map((number) => Buffer.from(number.toString(16).padStart(2 * bytes, '0'), 'hex')),
  );
}

/** Silence, at 8,000 samples a second. */
export function wavOf(seconds) {
  const header = Buffer.from(
    'RIFF....WAVEfmt \x10\0\0\0\x01\0\x01\0\x40\x1f\0\0\x40\x1f\0\0\x01\0\x08\0data....',
    'latin1',
  );
  header.writeUInt32LE(36 + 8000 * seconds, 4);
  header.writeUInt32LE(8000 * seconds, 40);
  return Buffer.concat([header, Buffer.alloc(8000 * seconds, 128)]);
}

/** The header of a PNG that claims this size. */
export function pngHeaderOf(width, height) {
  return Buffer.concat([
    Buffer.from('\x89PNG\r\n\x1a\n\0\0\0\rIHDR', 'latin1'),
    bigEndian(4, width, height),
    Buffer.alloc(9),
  ]);
}

/** A directory of EXIF tags at an offset. A value is text, a list of degrees, or a number. */
function exifDirectory(offset, tags) {
  const entries = [];
  let data = Buffer.alloc(0);
  for (const [tag, value] of tags) {
    if (typeof value === 'number') {
      entries.push(
        tag === 0x112 ? bigEndian(2, tag, 3, 0, 1, value, 0) : bigEndian(2, tag, 4, 0, 1, 0, value),
      );
      continue;
    }
    const isText = typeof value === 'string';
    const bytes = isText ? Buffer.from(`${value}\0`) : bigEndian(4, ...value.flatMap((part) => [part, 1]));
    const place =
      bytes.length > 4
        ? bigEndian(4, offset + 6 + 12 * tags.length + data.length)
        : Buffer.concat([bytes], 4);
    entries.push(
      Buffer.concat([
        bigEndian(2, tag, isText ? 2 : 5),
        bigEndian(4, isText ? bytes.length : value.length),
        place,
      ]),
    );
    if (bytes.length > 4) data = Buffer.concat([data, bytes]);
  }
  return Buffer.concat([bigEndian(2, tags.length), ...entries, bigEndian(4, 0), data], 200);
}

/** The headers of a JPEG of 4000 × 3000 pixels, taken upright in Rio de Janeiro. */
export function photoOf({ zone = undefined } = {}) {
  const exif = Buffer.concat([
    Buffer.from('Exif\0\0MM\0*\0\0\0\x08', 'latin1'),
    exifDirectory(8, [
      [0x10f, 'NIKON CORPORATION'],
      [0x110, 'NIKON Z 6'],
      [0x112, 6],
      [0x8769, 208],
      [0x8825, 408],
    ]),
    exifDirectory(208, [[0x9003, '2026:07:01 23:30:15'], ...(zone ? [[0x9011, zone]] : [])]),
    exifDirectory(408, [
      [1, 'S'],
      [2, [22, 54, 0]],
      [3, 'W'],
      [4, [43, 12, 0]],
    ]),
  ]);
  const frame = Buffer.concat([
    bigEndian(2, 0xffc0, 11),
    bigEndian(1, 8),
    bigEndian(2, 3000, 4000),
    bigEndian(1, 1, 1, 17, 0),
  ]);
  return Buffer.concat([bigEndian(2, 0xffd8, 0xffe1, exif.length + 2), exif, frame, bigEndian(2, 0xffd9)]);
}

/** The boxes of an MP4 file with one track of video, whose index comes last. */
export function silentFilmOf(seconds, { isUpright = false } = {}) {
  const box = (type, ...parts) => {
    const content = Buffer.concat(parts.map((part) => Buffer.from(part)));
    return Buffer.concat([bigEndian(4, content.length + 8), Buffer.from(type), content]);
  };
  const timing = bigEndian(4, 0, 0, 0, 1000, seconds * 1000);
  const samples = box(
    'stbl',
    box(
      'stsd',
      bigEndian(4, 0, 1),
      box('avc1', Buffer.alloc(24), bigEndian(2, 1920, 1080), Buffer.alloc(50)),
    ),
  );
  const handler = box('hdlr', Buffer.alloc(8), 'vide', Buffer.alloc(13));
  const media = box('mdia', box('mdhd', timing, Buffer.alloc(4)), handler, box('minf', samples));
  const matrix = Buffer.concat([isUpright ? bigEndian(4, 0, 0x10000) : bigEndian(4, 0x10000, 0)], 44);
  const track = box('trak', box('tkhd', bigEndian(4, 0, 0, 0, 1), Buffer.alloc(24), matrix), media);
  const index = box('moov', box('mvhd', timing, Buffer.alloc(80)), track);
  return Buffer.concat([box('ftyp', 'isom\0\0\0\0isom'), box('mdat', Buffer.alloc(5000)), index]);
}
