import { ibansIn } from '../text/iban.ts';
import { anyOf, findLabels, type Label, mentions, quoteOf } from '../text/labels.ts';
import { fold, type Line, type Spot, spotsIn } from '../text/layout.ts';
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
  '(?:vat|tva|btw|iva|ust|mwst)(?=\\W{1,3}[a-z]{2} ?\\d{2})',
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

/** The party that the nearest heading above names, such as "Bill to". */
function partyAbove(from: Spot): string | undefined {
  const { lines, row, cell } = from;
  const above = spotsIn(lines.slice(Math.max(0, row - LINES_IN_BLOCK), row))
    .filter((spot) => Math.abs(spot.cell.left - cell.left) < 4 * cell.height && !/\d/.test(spot.cell.text))
    .filter(({ line }) => line.page === from.line.page);
  for (const spot of above.reverse()) {
    const opens = ([, words]: [string, RegExp]): boolean => fold(spot.cell.text).search(words) === 0;
    const party = Object.entries(partyLabels).find(opens)?.[0];
    if (party) return isOneBlock(lines.slice(lines.indexOf(spot.line), row + 1)) ? party : undefined;
  }
  return undefined;
}

function isOneBlock(lines: Line[]): boolean {
  return lines
    .slice(1)
    .every(({ y, cells }, index) => y - (lines[index]?.y ?? 0) < 2.6 * (cells[0]?.height ?? 0));
}

function taxIdsAt(label: Label): Candidate<string>[] {
  const party = partyAbove(label.spot);
  if (mentions(label.before, OF_THE_BUYER) || party === 'buyer') return [];
  for (const neighbour of label.neighbours) {
    const written = TAX_ID.exec(neighbour.text)?.[0] ?? '';
    const value = written.replaceAll(' ', '');
    if (value.replace(/\D/g, '').length < 7 || value.length > 20) continue;
    return [
      {
        value,
        confidence: asPrinted(party === 'seller' ? 0.95 : 0.88, neighbour.cell, written),
        text: quoteOf(label, neighbour),
      },
    ];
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
        const confidence = asPrinted(0.88, neighbour.cell, value);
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
  const labelledId = (words: RegExp): Candidate<string> | undefined =>
    bestOf(findLabels(sheet.spots, words).flatMap(taxIdsAt));
  return {
    iban: readIban(sheet),
    sellerTaxId: labelledId(VAT_ID) ?? labelledId(OTHER_TAX_ID),
    orderNumber: readOrderNumber(sheet),
    paymentReference: readPaymentReference(sheet),
  };
}
