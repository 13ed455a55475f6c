import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { docxOf, invoicePdf, photoOf, wavOf } from '../features/extraction/documents.ts';
import { sendMail } from '../features/mail/messages.ts';

/** One file for each library that the reading thread loads, arriving by mail. */
export async function scenario(system) {
  const { api } = system;
  const extract = {
    billed: 'invoice.total',
    camera: 'image.camera',
    seconds: 'media.duration',
    heading: 'document.title',
  };
  for (const key of Object.keys(extract)) {
    const type = key === 'billed' || key === 'seconds' ? 'number' : 'string';
    await api.schema.putField({ params: { key }, body: { name: key, type } });
  }
  const { camera, ...others } = extract;
  for (const [key, operator, map] of [
    ['mailed', '_neq', others],
    ['mailedPhotos', '_eq', { camera }],
  ]) {
    const match = { $path: { _starts_with: 'mailed/' }, $extension: { [operator]: 'jpg' } };
    await api.schema.putCategory({
      params: { key },
      body: { name: key, match, fields: Object.keys(map), extract: map },
    });
  }
  await api.schema.promote();
  await api.inbox.put({
    params: { key: 'mailed' },
    body: { address: 'mailed@example.test', share: 'files', path: 'mailed/' },
  });

  const contents = {
    'a.pdf': await invoicePdf(),
    'b.png': readFileSync(new URL('../features/extraction/scan.png', import.meta.url)),
    'c.jpg': photoOf(),
    'd.wav': wavOf(2),
    'e.docx': docxOf(['Quayside']),
  };
  const attachments = Object.entries(contents).map(([filename, content]) => ({ filename, content }));
  await sendMail(system, { to: 'mailed@example.test', attachments });

  expect(
    (await system.searchAll({ folder: 'mailed/' })).slice(0, 5).map(({ fields }) => fields),
  ).toMatchObject([
    { billed: 119 },
    { billed: 120 },
    { camera: 'NIKON Z 6' },
    { seconds: 2 },
    { heading: 'Q&A' },
  ]);
  expect(await system.searchAll({ text: 'content:quayside' })).toMatchObject([{ name: 'e.docx' }]);
}
