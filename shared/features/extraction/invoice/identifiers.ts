import { ibansIn } from '../text/iban.ts';
import { anyOf, findLabels, type Label, mentions, quoteOf } from '../text/labels.ts';
import { type Spot, spotBelow } from '../text/layout.ts';
import { asPrinted, bestOf, type Candidate, DOUBTFUL, type Sheet } from './candidates.ts';
import { identifierIn } from './number.ts';
import { NUMBER, partyLabels } from './vocabulary.ts';

type Identifiers = Record<
  'iban' | 'sellerTaxId' | 'orderNumber' | 'paymentReference',
  Candidate<string> | undefined
>;

const VAT_ID = anyOf(
  `(?:vat|gst|hst|btw|tva|iva|mwst|ust|umsatzsteuer)[-. ]{0,2}(?:(?:reg(?:istration)?|id|ident[a-z]*?|intra[a-z]*)[-. ]{0,2})?(?:${NUMBER}|reg|intra[a-z]*)`,
  `(?:${NUMBER})\\.? ?(?:de )?tva(?: intra[a-z]*)?`,
  'gstin|abn|uid|[cn]if|p\\.? ?iva|partita iva|rfc',
);
const OTHER_TAX_ID = anyOf(`(?:tax|steuer|st\\.)[- ]?(?:${NUMBER})`, 'f?ein|tin');
const TAX_ID = /^(?:[A-Z]{1,5}[- ]?)?\d(?:[\dA-Z]|[ ./-](?=[A-Z]?\d))*/;

const ORDER_NUMBER = anyOf(
  `(?:purchase order|order|p\\.? ?o\\.?|bestell(?:ung)?|bestelling|(?:bon de )?commande|pedido|inkooporder)s?[-. ]{0,2}(?:${NUMBER})`,
  `(?:${NUMBER})\\.? ?(?:de )?(?:(?:bon de )?commande|pedido)`,
  '(?:purchase order|your order|p\\.?o\\.?|(?:ihre )?bestellung|votre commande|uw bestelling)(?= ?:|$)',
);
const PAYMENT_REFERENCE = anyOf(
  'payment ref(?:erence)?|remittance (?:ref(?:erence)?|information)|verwendungszweck|zahlungsreferenz',
  'reference (?:de|du) (?:paiement|virement)|communication structuree|betalingskenmerk|referencia de pago',
);

const OF_THE_BUYER = anyOf(
  "your|ihre?r?|votre|uw|su|customer(?:'s)?|client[e]?|kunden?|buyer|kaufers?|klant",
);
const DIRECT_DEBIT = anyOf(
  'direct debit|debited|[a-z]*lastschrift|abgebucht|eingezogen|mandat[a-z]*|prelev[a-z]*|incasso|domiciliacion',
);
const LINES_IN_BLOCK = 9;

/** Whether the nearest heading above it is one such as "Bill to". */
function isInBuyersBlock(from: Spot): boolean {
  let spot = spotBelow(from, -1);
  for (let count = 0; spot && count < LINES_IN_BLOCK; count++, spot = spotBelow(spot, -1)) {
    const opens = (words: RegExp): boolean =>
      spot !== undefined && findLabels([spot], words).some(({ before }) => before === '');
    if (opens(partyLabels.seller)) return false;
    if (opens(partyLabels.buyer) && !/\d/.test(spot.cell.text)) return true;
  }
  return false;
}

function taxIdsAt(label: Label, confidence: number): Candidate<string>[] {
  if (mentions(label.before, OF_THE_BUYER) || isInBuyersBlock(label.spot)) return [];
  for (const neighbour of label.neighbours) {
    const value = TAX_ID.exec(neighbour.text)?.[0].replaceAll(' ', '') ?? '';
    if (value.replace(/\D/g, '').length < 7 || value.length > 20) continue;
    return [{ value, confidence: asPrinted(confidence, neighbour.cell), text: quoteOf(label, neighbour) }];
  }
  return [];
}

/** A direct debit names the buyer's account. Of several accounts of the seller, the first is taken. */
function readIban({ lines }: Sheet): Candidate<string> | undefined {
  const found = lines.flatMap((line, row) => {
    const context = lines.slice(Math.max(0, row - 2), row + 1).map(({ text }) => text);
    const confidence = mentions(context.join(' '), DIRECT_DEBIT) ? DOUBTFUL : 0.95;
    return ibansIn(line.text).map(({ value, start, end }) => ({
      value,
      confidence,
      text: line.text.slice(start, end),
    }));
  });
  return found.find(({ confidence }) => confidence > DOUBTFUL) ?? found[0];
}

function readOrderNumber({ spots }: Sheet): Candidate<string> | undefined {
  const found = findLabels(spots, ORDER_NUMBER).flatMap((label) =>
    label.neighbours
      .flatMap((neighbour) => {
        const value = identifierIn(neighbour);
        const confidence = asPrinted(0.88, neighbour.cell);
        return value === undefined ? [] : [{ value, confidence, text: quoteOf(label, neighbour) }];
      })
      .slice(0, 1),
  );
  return bestOf(found);
}

function readPaymentReference({ spots }: Sheet): Candidate<string> | undefined {
  const found = findLabels(spots, PAYMENT_REFERENCE).flatMap((label) => {
    const neighbour = label.neighbours.find(({ text }) => /\d/.test(text) && !text.includes(':'));
    if (!neighbour) return [];
    const isProse = /\p{Ll}{3} \p{Ll}{2}/u.test(neighbour.text) || label.before !== '';
    const confidence = asPrinted(isProse ? DOUBTFUL : 0.88, neighbour.cell);
    return [{ value: neighbour.text, confidence, text: quoteOf(label, neighbour) }];
  });
  return bestOf(found);
}

export function readIdentifiers(sheet: Sheet): Identifiers {
  return {
    iban: readIban(sheet),
    sellerTaxId: bestOf([
      ...findLabels(sheet.spots, VAT_ID).flatMap((label) => taxIdsAt(label, 0.9)),
      ...findLabels(sheet.spots, OTHER_TAX_ID).flatMap((label) => taxIdsAt(label, 0.85)),
    ]),
    orderNumber: readOrderNumber(sheet),
    paymentReference: readPaymentReference(sheet),
  };
}
