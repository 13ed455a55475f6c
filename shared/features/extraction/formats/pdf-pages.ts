import { PDFDocument } from 'pdf-lib';

/** A PDF for each of the first pages and for the last, where the totals are. */
export async function singlePages(
  bytes: Uint8Array,
  most: number,
): Promise<{ pages: Uint8Array[]; isWhole: boolean }> {
  const whole = await PDFDocument.load(bytes, { updateMetadata: false });
  const indexes = whole.getPageIndices();
  const pages: Uint8Array[] = [];
  for (const index of new Set([...indexes.slice(0, most - 1), ...indexes.slice(-1)])) {
    const single = await PDFDocument.create();
    for (const page of await single.copyPages(whole, [index])) single.addPage(page);
    pages.push(await single.save());
  }
  return { pages, isWhole: pages.length === indexes.length };
}
