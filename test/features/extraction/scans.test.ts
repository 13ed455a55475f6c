import { Readable } from 'node:stream';
import { PDFiumLibrary } from '@hyzyla/pdfium';
import { PDFDocument } from 'pdf-lib';
import sharp from 'sharp';
import { beforeAll, describe, expect, test } from 'vitest';
import { harvest } from '../../../shared/features/extraction/extractors/index.ts';
import { roomIn } from '../../../shared/features/extraction/memory.ts';
import { sourceOf } from '../../../shared/features/extraction/source.ts';
import { pageOf, pdfOf } from './documents.ts';

const TEXT = `Verkäufer: Größe & Söhne GmbH
Rechnungsnummer: 2026-0417
Rechnungsdatum: 17.03.2026

Nettobetrag              200,00 €
Umsatzsteuer 19 %        38,00 €
Gesamtbetrag             238,00 €`;
const EXPECTED = {
  seller: 'Größe & Söhne GmbH',
  number: '2026-0417',
  date: '2026-03-17',
  total: 238,
  currency: 'EUR',
};
const SIZE = { width: 760, height: 460 };

let scan;

beforeAll(async () => {
  const library = await PDFiumLibrary.init();
  const pdf = await library.loadDocument(await pdfOf([pageOf(TEXT)]));
  const { data, width, height } = await pdf.getPage(0).render({ scale: 2.8, colorSpace: 'Gray' });
  const page = sharp(data, { raw: { width, height, channels: 1 } });
  scan = await page
    .extract({ left: 0, top: 0, ...SIZE })
    .png()
    .toBuffer();
  library.destroy();
});

async function read(path, content, memoryMb) {
  const bytes = Buffer.from(await content);
  const source = await sourceOf({ path, size: bytes.length, contentType: null }, async () =>
    Readable.from([bytes]),
  );
  const wanted = Object.keys(EXPECTED).map((part) => `invoice.${part}`);
  return harvest({ source, wanted, templates: [], deadline: Date.now() + 80_000, room: roomIn(memoryMb) });
}

function written({ findings }) {
  const sure = Object.keys(EXPECTED).filter((part) => findings[`invoice.${part}`]?.confidence >= 0.8);
  return Object.fromEntries(sure.map((part) => [part, findings[`invoice.${part}`].value]));
}

const turned = (degrees) => sharp(scan).rotate(degrees, { background: 'white' }).jpeg().toBuffer();

describe.each([2048, 512])('with %i MB', (memoryMb) => {
  test.each([3, 90, 184])(
    'a scan that is turned by %i° is read as if upright, with its accents',
    async (degrees) => {
      expect(written(await read('a.jpg', turned(degrees), memoryMb))).toEqual(EXPECTED);
    },
  );
});

test('a page that is stored in strips is read whole', async () => {
  const pdf = await PDFDocument.create();
  const page = pdf.addPage([SIZE.width / 2, SIZE.height / 2]);
  for (let top = 0; top < SIZE.height; top += 20) {
    const strip = await sharp(scan).extract({ left: 0, top, width: SIZE.width, height: 20 }).png().toBuffer();
    page.drawImage(await pdf.embedPng(strip), {
      y: (SIZE.height - top - 20) / 2,
      width: SIZE.width / 2,
      height: 10,
    });
  }
  expect(written(await read('a.pdf', pdf.save(), 512))).toEqual(EXPECTED);
});

test('a BMP is read', async () => {
  const pixels = await sharp(scan).flip().toColourspace('srgb').removeAlpha().raw().toBuffer();
  const header = Buffer.concat([Buffer.from('BM')], 54);
  for (const [at, value] of [
    [10, 54],
    [14, 40],
    [18, SIZE.width],
    [22, SIZE.height],
    [28, 24],
  ])
    header.writeUInt16LE(value, at);
  expect(written(await read('a.bmp', Buffer.concat([header, pixels]), 512))).toEqual(EXPECTED);
});

test('a blank scan says that it has no text', async () => {
  const blank = sharp({ create: { ...SIZE, channels: 3, background: '#eee' } })
    .png()
    .toBuffer();
  expect((await read('a.png', blank, 2048)).obstacles).toEqual([
    { cause: 'empty', detail: 'No text was found in it.' },
  ]);
});
