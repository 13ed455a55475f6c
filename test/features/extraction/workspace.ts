// What the tests of learning, review and ask share.
import { pageOf, pdfOf } from './documents.ts';

const OPEN = [{ subject: 'everyone', allow: ['show', 'write', 'edit'] }];

/** Defines fields from `{ key: [type, name to extract, further properties] }`, for every file. */
export function defineExtracted(system, described) {
  const entries = Object.entries(described);
  const fields = entries.map(([key, [type, _name, more]]) => ({ key, type, permissions: OPEN, ...more }));
  const extract = Object.fromEntries(entries.map(([key, [_type, name]]) => [key, name]));
  return system.defineSchema(fields, [{ key: 'all', match: {}, fields: Object.keys(extract), extract }]);
}

/** Uploads a PDF with this text, and returns the file once it has been read. */
export async function uploadPrinted(system, path, text) {
  await system.putObject(path, await pdfOf([pageOf(text)]));
  await system.settle();
  return system.lookup(path);
}

export async function suggestedOn(system, { id }) {
  const { items } = await system.api.extraction.listSuggestions({ params: { id } });
  return Object.fromEntries(items.map(({ field, value }) => [field, value]));
}
