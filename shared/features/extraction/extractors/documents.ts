import type { FileKind } from '../formats/kinds.ts';
import { ASK, isOnPage, LEARNED } from '../names.ts';
import type { DocumentReading, DocumentRequest } from '../reading/read-document.ts';
import { inThread } from '../reading/reading-threads.ts';
import type { Source } from '../source.ts';
import type { Extractor, ReadingContext } from './extractor.ts';

const DOCUMENT_KINDS: FileKind[] = ['pdf', 'office', 'xml', 'text', 'image'];

export const documents: Extractor = {
  gives: {
    'invoice.number': 'text',
    'invoice.type': 'text',
    'invoice.date': 'day',
    'invoice.dueDate': 'day',
    'invoice.seller': 'text',
    'invoice.buyer': 'text',
    'invoice.currency': 'text',
    'invoice.total': 'amount',
    'invoice.net': 'amount',
    'invoice.tax': 'amount',
    'invoice.signedTotal': 'amount',
    'invoice.signedNet': 'amount',
    'invoice.signedTax': 'amount',
    'invoice.iban': 'text',
    'invoice.sellerTaxId': 'text',
    'invoice.orderNumber': 'text',
    'invoice.paymentReference': 'text',
    'invoice.lines': 'lines',
    'document.pages': 'number',
    'document.title': 'text',
    'document.author': 'text',
    [LEARNED]: 'printed',
    [ASK]: 'any',
  },
  kinds: DOCUMENT_KINDS,
  readsText: true,

  async read({ source, wanted, templates, questions, deadline, room }) {
    const isInvoice = wanted.some(isOnPage);
    const isMerePhoto = source.kind === 'image' && !isInvoice && wanted.length > 0;
    if (isMerePhoto) return { findings: {} };
    return readAsDocument(
      source,
      { invoice: isInvoice ? { templates, questions } : undefined },
      { deadline, room },
    );
  },
};

/** Text alone is read by the light engine, which is three times as fast. */
export async function readAsDocument(
  source: Source,
  asked: Omit<DocumentRequest, 'bytes' | 'kind' | 'scanning'>,
  { deadline, room }: Pick<ReadingContext, 'deadline' | 'room'>,
): Promise<DocumentReading> {
  const { kind } = source;
  if (!kind || !DOCUMENT_KINDS.includes(kind)) return { findings: {} };
  // On Linux, sharp's libraries must be loaded by the main thread first, or ending a thread unloads them.
  if (kind === 'image' || kind === 'pdf') await import('sharp');
  const engine = asked.invoice ? (room?.engine ?? 'full') : 'light';
  const request = { ...asked, bytes: await source.bytes(), kind, scanning: { engine, deadline } };
  return inThread('document', request, { deadline, room });
}
