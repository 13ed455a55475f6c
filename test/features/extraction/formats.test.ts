import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import { utils, write } from '@e965/xlsx';
import { describe, expect, test } from 'vitest';
import { extractableNames, harvest } from '../../../shared/features/extraction/extractors/index.ts';
import { sourceOf } from '../../../shared/features/extraction/source.ts';
import { MEGABYTE } from '../../../shared/util/bytes.ts';
import { mapValues } from '../../../shared/util/collections.ts';
import * as make from './documents.ts';

/** Reads as the extract function does, for the names that begin with any of the prefixes. */
async function read(path, content, prefixes, { size = undefined, deadline = Date.now() + 80_000 } = {}) {
  const bytes = Buffer.from(content);
  const source = await sourceOf({ path, size: size ?? bytes.length, contentType: null }, async (length) =>
    Readable.from([bytes.subarray(0, length)]),
  );
  const wanted = Object.keys(extractableNames()).filter((name) => prefixes.includes(name.split('.')[0]));
  const result = await harvest({ source, wanted, templates: [], deadline });
  return { ...result, values: mapValues(result.findings, ({ value }) => value) };
}

describe('e-invoices', () => {
  const expected = {
    'invoice.type': 'invoice',
    'invoice.number': '000123',
    'invoice.date': '2026-03-04',
    'invoice.dueDate': '2026-04-03',
    'invoice.seller': 'Müller & Söhne',
    'invoice.buyer': 'R&amp;D <Lab>',
    'invoice.currency': 'EUR',
    'invoice.total': 142.8,
    'invoice.net': 120,
    'invoice.tax': 22.8,
    'invoice.signedTotal': 142.8,
    'invoice.signedNet': 120,
    'invoice.signedTax': 22.8,
    'invoice.lines': [
      { position: '1', description: 'Hammer', quantity: 2, unit: 'H87', unitPrice: 35, net: 70 },
      { position: '2', description: 'Nails', quantity: 500, unit: 'H87', unitPrice: 0.1, net: 50 },
    ],
  };
  const xml = make.ublInvoice({ seller: 'Müller &amp; Söhne' });

  test.each([
    ['character references', make.ublInvoice()],
    ['a byte-order mark and a blank line', `\ufeff\r\n${xml}`],
    ['UTF-16', Buffer.from(`\ufeff${xml}`, 'utf16le')],
    ['a declared code page', Buffer.from(xml.replace('UTF-8', 'ISO-8859-1'), 'latin1')],
    ['a stray byte', Buffer.concat([Buffer.from(xml), Buffer.from('<!-- \xe9 -->', 'latin1')])],
    ['other prefixes', xml.replaceAll('cbc', 'ns2')],
  ])('UBL with %s', async (_how, content) => {
    expect((await read('a.xml', content, ['invoice'])).values).toEqual(expected);
  });

  test('embedded CII beats the printed page, even in a file that is misnamed', async () => {
    const attach = { 'terms.xml': '<terms/>', 'factur-x.xml': make.ciiCreditNote() };
    const pdf = await make.pdfOf([make.pageOf('Invoice No: 1\nTotal: 5.00')], { attach });
    expect((await read('scan.dat', pdf, ['invoice'])).values).toMatchObject({
      'invoice.type': 'creditNote',
      'invoice.number': 'G-7',
      'invoice.date': '2026-01-02',
      'invoice.total': 10.81,
      'invoice.signedTotal': -10.81,
      'invoice.signedTax': -0.81,
      'invoice.lines': [{ description: 'Schrauben', quantity: 200, unitPrice: 0.05, net: 10 }],
    });
  });

  test('embedded XML that is cut short leaves the printed page to be read', async () => {
    const attach = { 'factur-x.xml': make.ciiCreditNote().slice(0, 700) };
    const { values, obstacles } = await read(
      'a.pdf',
      await make.pdfOf([make.pageOf('Invoice No: 1\nTotal: 5.00')], { attach }),
      ['invoice'],
    );
    expect([values['invoice.total'], obstacles[0].cause]).toEqual([5, 'broken']);
  });

  test('one unreadable value does not cost the others', async () => {
    const { values } = await read('a.xml', make.ublInvoice({ total: 'n/a' }), ['invoice']);
    expect(values).toEqual({ ...expected, 'invoice.total': undefined, 'invoice.signedTotal': undefined });
  });
});

test('a photo gives its upright size, time, camera and place', async () => {
  expect((await read('a.jpg', make.photoOf({ zone: '-03:00' }), ['image'])).values).toEqual({
    'image.width': 3000,
    'image.height': 4000,
    'image.takenAt': '2026-07-01T23:30:15-03:00',
    'image.camera': 'NIKON Z 6',
    'image.location': { lat: -22.9, lng: -43.2 },
  });
});

test('a model counts lists, strips and fans of triangles, and no lines', async () => {
  const primitives = [
    { attributes: { POSITION: 0 }, indices: 1 },
    { attributes: { POSITION: 0 } },
    { attributes: { POSITION: 0 }, mode: 5 },
    { attributes: { POSITION: 0 }, mode: 1 },
  ];
  const model = { accessors: [{ count: 9 }, { count: 36 }], meshes: [{ primitives }], materials: [{}, {}] };
  const expected = { 'model.triangles': 12 + 3 + 7, 'model.materials': 2 };
  expect((await read('a.glb', make.glbOf(model), ['model'], { size: 900 * MEGABYTE })).values).toEqual(
    expected,
  );
  expect((await read('a.gltf', make.glbOf(model).subarray(20), ['model'])).values).toEqual(expected);
});

describe('what is written about a photo', () => {
  const withSegment = (marker, content) => {
    const head = Buffer.from([0xff, marker, (content.length + 2) >> 8, (content.length + 2) & 255]);
    const photo = make.photoOf();
    // The frame and the end of the image are the last 15 bytes.
    return Buffer.concat([photo.subarray(0, 2), head, content, photo.subarray(-15)]);
  };

  test('is read from XMP, with its date', async () => {
    const list = (name, ...items) =>
      `<${name}><rdf:Bag>${items.map((item) => `<rdf:li xml:lang="x-default">${item}</rdf:li>`).join('')}</rdf:Bag></${name}>`;
    const xmp = `http://ns.adobe.com/xap/1.0/\0<x:xmpmeta><rdf:RDF>
      <rdf:Description xmp:Rating="4" aux:Lens='50mm f/1.8' photoshop:DateCreated="2025-05-06T07:08:09.50+02:00">
      ${list('dc:subject', '007', 'Fish &amp; chips')}${list('dc:title', '1984')}${list('dc:description', 'Am Kai')}
      ${list('dc:creator', 'Zoë', 'Ann')}${list('dc:rights', '© Zoë')}</rdf:Description></rdf:RDF></x:xmpmeta>`;
    expect((await read('a.jpg', withSegment(0xe1, Buffer.from(xmp)), ['image'])).values).toMatchObject({
      'image.takenAt': '2025-05-06T07:08:09+02:00',
      'image.keywords': ['007', 'Fish & chips'],
      'image.title': '1984',
      'image.caption': 'Am Kai',
      'image.creator': 'Zoë, Ann',
      'image.copyright': '© Zoë',
      'image.rating': 4,
      'image.lens': '50mm f/1.8',
    });
  });

  test.each(['utf8', 'latin1'])('is read from IPTC in %s', async (encoding) => {
    const entry = (tag, text) => {
      const bytes = Buffer.from(text, encoding);
      return Buffer.concat([Buffer.from([0x1c, 2, tag, 0, bytes.length]), bytes]);
    };
    const entries = Buffer.concat([
      entry(25, 'Köln'),
      entry(25, 'Dom'),
      entry(80, 'Zoë'),
      entry(120, 'At dusk'),
    ]);
    const head = Buffer.from(
      `Photoshop 3.0\x008BIM\x04\x04\0\0\0\0\0${String.fromCharCode(entries.length)}`,
      'latin1',
    );
    const photo = withSegment(0xed, Buffer.concat([head, entries]));
    expect((await read('a.jpg', photo, ['image'])).values).toMatchObject({
      'image.keywords': ['Köln', 'Dom'],
      'image.creator': 'Zoë',
      'image.caption': 'At dusk',
    });
  });
});

describe('a mesh counts its faces as triangles', () => {
  const plyHeader = (format) =>
    `ply\r\nformat ${format} 1.0\r\nelement vertex 1\r\nproperty float x\r\nelement face 2\r\nproperty list uchar int32 vertex_indices\r\nproperty uchar red\r\nend_header\r\n`;
  const face = (corners) => Buffer.concat([Buffer.from([corners])], 2 + 4 * corners);
  const binaryPly = Buffer.concat([
    Buffer.from(plyHeader('binary_little_endian')),
    Buffer.alloc(4),
    face(3),
    face(5),
  ]);
  const binaryStl = Buffer.concat([Buffer.from('solid by a careless exporter')], 84 + 50 * 7);
  binaryStl.writeUInt32LE(7, 80);

  test.each([
    ['a.obj', '\ufeffv 0 0 0\r\nusemtl red\r\nf 1/1 2/2 3/3 4/4 # quad\r\nf 1 2 \\\r\n3\r\nl 1 2 3', 3],
    ['text.stl', `solid a\n${'facet normal 0 0 1\nendfacet\n'.repeat(5)}endsolid a`, 5],
    ['binary.stl', binaryStl, 7],
    ['text.ply', `${plyHeader('ascii')}0.5\n4 0 1 2 3 255\n3 0 1 2 255\n`, 3],
    ['binary.ply', binaryPly, 4],
  ])('%s', async (path, content, triangles) => {
    expect((await read(path, content, ['model'])).values['model.triangles']).toBe(triangles);
  });

  test.each([
    ['cut.ply', binaryPly.subarray(0, -9)],
    ['cut.stl', binaryStl.subarray(0, -9)],
  ])('%s is flagged', async (path, content) => {
    expect((await read(path, content, ['model'])).obstacles).toMatchObject([{ cause: 'broken' }]);
  });
});

test('sound gives its duration and its hashes, from a stream', async () => {
  const wav = make.wavOf(600);
  const digest = (algorithm) => createHash(algorithm).update(wav).digest('hex');
  expect((await read('a.wav', wav, ['media', 'hash'])).values).toEqual({
    'media.duration': 600,
    'hash.sha256': digest('sha256'),
    'hash.sha1': digest('sha1'),
    'hash.md5': digest('md5'),
  });
});

test('a film without sound gives its duration, and its size as it is shown', async () => {
  expect((await read('a.mp4', make.silentFilmOf(12.5), ['media'])).values).toEqual({
    'media.duration': 12.5,
    'media.width': 1920,
    'media.height': 1080,
  });
  expect((await read('a.mov', make.silentFilmOf(1, { isUpright: true }), ['media'])).values).toMatchObject({
    'media.width': 1080,
    'media.height': 1920,
  });
});

test('documents give their pages, title, author and text', async () => {
  const pdf = await make.pdfOf([make.pageOf('First page'), []], { title: 'Plan', author: 'Zoë' });
  expect(await read('a.pdf', pdf, ['document'])).toMatchObject({
    values: { 'document.pages': 2, 'document.title': 'Plan', 'document.author': 'Zoë' },
    text: 'First page',
  });
  expect(await read('a.docx', make.docxOf(['Fish &amp; chi|ps']), ['document'])).toMatchObject({
    values: { 'document.pages': 3, 'document.title': 'Q&A', 'document.author': 'Zoë' },
    text: 'Fish & chips',
  });
  const slide = (text) => `<p:sld><a:p><a:r><a:t>${text}</a:t></a:r></a:p></p:sld>`;
  const slides = make.zipOf({
    'ppt/slides/slide10.xml': slide('End'),
    'ppt/slides/slide2.xml': slide('Start'),
  });
  expect(await read('a.pptx', slides, ['document'])).toMatchObject({
    values: { 'document.pages': 2 },
    text: 'Start\nEnd',
  });
});

test.each([false, true])(
  "a workbook's text has its numbers and dates, also when days count from 1904: %s",
  async (date1904) => {
    const day = 46_098 - (date1904 ? 1462 : 0);
    const sheet = utils.aoa_to_sheet([
      ['Order', 4_500_123_456_789, { t: 'n', v: 1250.5, z: '#,##0.00' }],
      [],
      [
        { t: 'n', v: day, z: 'm/d/yy' },
        { t: 'n', v: day, z: 'd mmm yyyy' },
        { t: 'n', v: 0.3, f: '0.1+0.2' },
      ],
    ]);
    const workbook = { ...utils.book_new(sheet), Workbook: { WBProps: { date1904 } } };
    expect((await read('a.xlsx', write(workbook, { type: 'buffer' }), ['document'])).text).toBe(
      'Order  4500123456789  1,250.50 (1250.5)\n2026-03-17  17 Mar 2026 (2026-03-17)  0.3',
    );
  },
);

describe('a file that cannot be read names the cause, and still gets its hash', () => {
  const entities = '<!DOCTYPE Invoice [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;">]>';
  const lockedOffice = Buffer.concat([
    Buffer.from('d0cf11e0a1b11ae1', 'hex'),
    Buffer.from('EncryptedPackage', 'utf16le'),
  ]);

  test.each([
    ['locked.pdf', () => make.lockedPdf(), 'encrypted', /password/],
    ['locked.docx', () => lockedOffice, 'encrypted', /password/],
    ['empty.pdf', () => '', 'broken', /damaged/],
    ['cut.pdf', async () => (await make.invoicePdf()).subarray(0, 300), 'broken', /damaged/],
    ['noise.docx', () => 'no zip at all, though long enough', 'broken', /damaged/],
    ['noise.glb', () => 'no model', 'broken', /damaged/],
    ['noise.mp3', () => 'no sound', 'broken', /duration|damaged/],
    ['entities.xml', () => make.ublInvoice({ doctype: entities, seller: '&b;' }), 'broken', /entities/],
    ['long.pdf', () => make.pdfOf(Array(501).fill([])), 'too_large', /501 pages/],
    ['vast.png', () => make.pngHeaderOf(50_000, 50_000), 'too_large', /50000 × 50000/],
    [
      'bomb.docx',
      () => make.zipOf({ 'word/document.xml': ' '.repeat(21 * MEGABYTE) }),
      'too_large',
      /Unpacked/,
    ],
  ])('%s', async (path, content, cause, detail) => {
    const { obstacles, values } = await read(path, await content(), ['invoice', 'model', 'media', 'hash']);
    expect(obstacles).toEqual([{ cause, detail: expect.stringMatching(detail) }]);
    expect(Object.keys(values).filter((name) => !name.startsWith('document.'))).toEqual([
      'hash.sha256',
      'hash.sha1',
      'hash.md5',
    ]);
  });
});

test.each([
  ['drawing.dwg', 'AC1032', ['invoice', 'hash'], 'unsupported', /\.dwg/],
  ['sound.wav', make.wavOf(1), ['image'], 'unsupported', /\.wav/],
  ['unknown.bin', 'x', [], 'unsupported', /\.bin/],
  ['poem.txt', 'roses are red, 100 of them.', ['invoice', 'hash'], 'empty', /None of the values/],
  ['blank.txt', '', [], 'empty', /No text/],
])('%s, which yields nothing, says so', async (path, content, prefixes, cause, detail) => {
  expect((await read(path, content, prefixes)).obstacles).toEqual([
    { cause, detail: expect.stringMatching(detail) },
  ]);
});

test('a document over the limit is refused by its size alone', async () => {
  const { obstacles } = await read('big.pdf', '%PDF-1.7', ['invoice'], { size: 51 * MEGABYTE });
  expect(obstacles).toEqual([
    { cause: 'too_large', detail: 'The file has 51 MB, and at most 50 MB are read.' },
  ]);
});

test.each([
  ['line.txt', 'Total 1.00 '.repeat(100_000)],
  ['cells.txt', 'Total  1.00  '.repeat(20_000)],
  ['comments.xml', `<a>${'<!--'.repeat(300_000)}`],
  ['spaced.txt', 'T o t a '.repeat(9).concat('\n').repeat(1900)],
])('%s, which repeats itself without end, does not run into the deadline', async (path, content) => {
  const { obstacles } = await read(path, content, ['invoice']);
  expect(obstacles.filter(({ cause }) => cause !== 'empty')).toEqual([]);
});

test('a reading that passes its deadline is stopped, and the next one works', async () => {
  const slow = make.docxOf(Array(60_000).fill('Invoice No: 1 Total: 5.00 Date: 2026-01-01'));
  expect((await read('slow.docx', slow, ['invoice'], { deadline: Date.now() })).obstacles).toMatchObject([
    { cause: 'timeout' },
  ]);
  expect((await read('a.xml', make.ublInvoice(), ['invoice'])).values['invoice.total']).toBe(142.8);
});
