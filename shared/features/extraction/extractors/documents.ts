import type { FileKind } from '../formats/kinds.ts';
import { withSignedAmounts } from '../invoice/signed.ts';
import { inThread } from '../reading/reading-threads.ts';
import type { Extractor } from './extractor.ts';

export const DOCUMENT_KINDS: (FileKind | undefined)[] = ['pdf', 'office', 'xml', 'text', 'image'];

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
  },
  readsText: true,

  async read({ source, wanted, templates, deadline, secondOpinion }) {
    const { kind } = source;
    const isInvoice = wanted.some((name) => name.startsWith('invoice.'));
    const isMerePhoto = kind === 'image' && !isInvoice && wanted.length > 0;
    if (!kind || !DOCUMENT_KINDS.includes(kind) || isMerePhoto) return { findings: {} };

    const request = { bytes: await source.bytes(), kind, invoice: isInvoice ? { templates } : undefined };
    const reading = await inThread('document', request, { deadline });
    const findings =
      isInvoice && secondOpinion ? await secondOpinion(source, reading.findings) : reading.findings;
    return { ...reading, findings: withSignedAmounts(findings) };
  },
};
