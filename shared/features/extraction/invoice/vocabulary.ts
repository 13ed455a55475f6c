// The words of invoices in English, German, French, Dutch and Spanish, as patterns over folded text.
import type { LinePart } from '../../../contract/extraction.ts';
import { anyOf } from '../text/labels.ts';

const CREDIT_NOTES =
  "credit (?:note|memo)|gutschrift|(?:facture d')?avoir|credit(?:nota|factuur)|factura rectificativa|nota de (?:credito|abono)";
const INVOICES = `${CREDIT_NOTES}|invoice|[a-z]*rechnung|facture|[a-z]*factuur|factura(?: simplificada)?`;
const RECEIPTS = 'receipt|quittung|kassenbon|beleg|bon|recu|ticket(?: de caisse)?|kassabon|recibo';
export const NUMBER = 'number|nummer|numero|num|nro|nr|no|n\\.? ?[°*]|#|id';
const OF = '(?:de la |de |du |van )?';

export const CREDIT_NOTE = anyOf(CREDIT_NOTES);
export const TITLE = anyOf(INVOICES, RECEIPTS);
export const INVOICE_WORD = new RegExp(`${TITLE.source}|rechnungs|factuur|belegn`, 'g');
export const OTHER_TITLE =
  /^(?:quot(?:e|ation)|estimate|purchase order|pro ?-?forma|angebot|lieferschein|auftragsbestatigung|devis|bon de (?:commande|livraison)|offerte|pakbon|presupuesto|albaran)(?![a-z])/;

export const numberLabels = {
  invoice: anyOf(
    `(?:${INVOICES}|inv)s?(?: \\([^()]{1,40}\\))*[-. ]{0,2}(?:${NUMBER})`,
    `(?:${NUMBER})\\.? ?${OF}(?:d')?(?:${INVOICES})`,
    'rechn?g?\\.?-? ?nr|re\\.?-nr|fact\\.? ?(?:nr|no|n°)|invoice ref(?:erence)?',
  ),
  receipt: anyOf(
    `(?:${RECEIPTS}|bill|document|dokument|doc)[-. ]{0,2}(?:${NUMBER})`,
    `(?:${NUMBER})\\.? ?${OF}(?:${RECEIPTS}|documento?)`,
  ),
  bare: anyOf(NUMBER, 'folio'),
};

/** Words before a label that make it one of another document. */
export const REFERRING =
  /(?:original|previous|prior|related|against|credits?|for|ref\w*|zur?|urspr\w*|bezug|sur|annule|origine|betreft|op|rectifica)\W*(?:la |the |die )?$/;

export const dateLabels = {
  issue: anyOf(
    `(?:${INVOICES}|${RECEIPTS}|inv|issue|bill|billing|document|ausstellung)s?[-. ]{0,2}(?:date|datum)`,
    'date of (?:issue|invoice)|date issued|issued(?: on)?|invoiced on|tax point(?: date)?|ausgestellt am',
    "date (?:de (?:la )?)?factur(?:e|ation)|date d'emission|date de l'avoir|emise? le|datum factuur",
    'fecha (?:de (?:la )?)?(?:factura|emision|expedicion)',
  ),
  bare: anyOf('dated?|datum|fecha'),
  /** A receipt often has no other date than that of the sale. */
  sale: anyOf(
    'date paid|paid on|(?:payment|transaction|purchase|sale|order) date|date of (?:purchase|sale)|order placed|kaufdatum',
  ),
  /** As in "Rechnung Nr. 7 vom". */
  joining: anyOf('vom|du|van|dated|of|de fecha|del?'),
  due: anyOf(
    'due(?: date| on| by)?|date due|pay(?:ment)? by|payable by',
    'fa(?:e)?llig(?:keit(?:sdatum)?| am| bis| zum)?|zahlungsziel|zahlungstermin|zahlbar bis(?: zum)?',
    "(?:date d')?echeance(?: le)?|date limite de (?:paiement|reglement)|a (?:payer|regler) avant le",
    'vervaldatum|vervaldag|uiterste betaaldatum|(?:te )?betalen voor',
    '(?:fecha (?:de )?)?(?:vencimiento|vto)|vence(?: el)?|fecha limite de pago',
  ),
  terms: anyOf(
    '(?:netto|ohne ab[a-z]+) bis(?: zum)?|bis (?:zum|spatestens)|no later than|avant le|uiterlijk(?: op)?|antes del?',
  ),
};

const TAX =
  'vat|tax(?:es)?|[csi]?gst|hst|pst|qst|mwst|ust|[a-z]*steuer(?:betrag)?|tva|btw|iva|igic|impuestos?';

/** What the amount after a label is. The first that fits decides. */
export const amountLabels = [
  [
    'other',
    anyOf(
      'previous|forward|ubertrag|skonto|escompte|saving?s?|saved|weight|gewicht|poids|hours|points|qty|quantity|items? (?:count|sold)|total items|anzahl|aantal|change|ruckgeld|rendu|wisselgeld|cambio|tendered|gegeben|capital|kapital|stammkapital',
    ),
  ],
  [
    'gross',
    anyOf(
      `(?:incl?|inkl|including|inclusive|inclusief|with|after|mit|con)\\.? ?(?:of |de )?(?:\\d[\\d.,]* ?% ?)?(?:${TAX})`,
      `(?:${TAX}) (?:incl[a-z]*|comprise)|tax invoice total`,
      'ttc|t\\.t\\.c',
    ),
  ],
  [
    'net',
    anyOf(
      `(?:excl?|exkl|excluding|exclusive|exclusief|before|ohne|zonder|sin|hors)\\.? ?(?:of )?(?:${TAX})`,
      'ex[ck]l|ht|h\\.t|sub[- ]?totaa?l|sous[- ]total|zwischensumme|base(?: imponible)?|taxable(?: amount)?|positionssumme|warenwert',
    ),
  ],
  [
    'due',
    anyOf(
      '(?:amount|balance|total|payment) (?:now )?(?:due|payable)|balance|to pay|please pay|zahlbetrag|zu zahlen(?:der betrag)?|restbetrag|offener betrag|a payer|a regler|solde|te (?:betalen|voldoen)|a pagar|pendiente|amount charged',
    ),
  ],
  ['net', anyOf('net|netto[a-z]*|[a-z]+netto|neto')],
  ['tax', anyOf(TAX)],
  ['less', anyOf('discount|rabatt|nachlass|abschla?ge?|remise|korting|descuento|irpf|retencion')],
  [
    'plus',
    anyOf(
      'shipping|freight|delivery|handling|postage|tip|gratuity|service charge|versand[a-z]*|porto|zuschla?ge?|port|livraison|verzend[a-z]*|envio|portes',
    ),
  ],
  [
    'paid',
    anyOf(
      'paid|payments?|deposit|prepaid|[a-z]*zahlung(?:en)?|bezahlt|acompte|regle|paye|[a-z]*betaald|aanbetaling|pagado|anticipo',
    ),
  ],
  [
    'gross',
    anyOf(
      'grand total|invoice (?:total|amount)|total (?:invoice|amount)|gross|brutto[a-z]*|(?:gesamt|rechnungs|end|gutschrifts?)(?:betrag|summe|brutto|preis)|total general|montant total|totaal ?bedrag|factuur(?:bedrag|totaal)|eindtotaal|total factura|importe total',
    ),
  ],
  ['total', anyOf('totaa?l|summe|gesamt')],
] as const;
export type AmountKind = (typeof amountLabels)[number][0];

/** What follows these is a total that might be, and not the one that is. */
export const HYPOTHETICAL = anyOf('suggested|if paid|skonto|escompte|pronto pago');

export const CURRENCY_LABEL = anyOf('currency|(?:rechnungs)?wahrung|devise|valuta|moneda|divisa');

export const partyLabels = {
  seller: anyOf(
    '(?:bill(?:ed)? |invoice )?from|seller|vendor|supplier|sold by|issued by|verkaufer|lieferant|rechnungssteller|vendeur|fournisseur|emetteur|leverancier|verkoper|afzender|van|proveedor|emisor|vendedor',
  ),
  buyer: anyOf(
    '(?:bill(?:ed)?|sold|invoiced?|issued) to|to|buyer|customer|client|billing address',
    'kaufer(?:/[a-z]+)?|kunde|rechnungs(?:empfanger|adresse|anschrift)|rechnung an',
    'acheteur|facturer? a|adresse de facturation|destinataire|klant|koper|(?:factuur )?aan|factuuradres',
    '(?:datos del )?cliente|facturar a|comprador|receptor',
  ),
};

export const LEGAL_FORM =
  /\s(?:GmbH|GMBH|mbH|AG|KG|OHG|GbR|UG|SE|e\.\s?[KV]\.|Ltd|LTD|Limited|LIMITED|LLC|LLP|PLC|plc|Inc|INC|Corp|Corporation|Co\.|Pty|SARL|SAS|SASU|EURL|SA|SL|S\.\s?[AL]\.(?:\s?[US]\.)?|BV|NV|[BN]\.\s?V\.|VOF|V\.O\.F\.|BVBA)(?![\p{L}])/u;

/** Each is a whole heading's beginning. The first that fits decides. */
export const columnHeadings: [LinePart, RegExp][] = [
  ['position', /^(?:pos(?:ition)?|#|no|nr|n°|line)\.?$/],
  [
    'code',
    /^(?:sku|code|codigo|ref|art(?:ikel)?[-. ]*n(?:r|ummer)|(?:item|part|product) ?(?:no|#|code|number))/,
  ],
  [
    'unitPrice',
    /^(?:unit (?:price|cost)|price|rate|each|(?:einzel|netto|stuck|e-)?preis|prix unit|p\.? ?u\b|(?:stuk|eenheids)?prijs|tarief|precio)/,
  ],
  ['quantity', /^(?:qty|quantit|hours|hrs|units|menge|anz|stunden|qte|aantal|uren|cant|unidades|uds)/],
  ['unit', /^(?:unit|uom|einheit|unite|eenheid|unidad)$/],
  ['taxRate', new RegExp(`^(?:% ?|taux )?(?:${TAX}|steuersatz)(?![a-z])`)],
  [
    'net',
    /^(?:amount|(?:line |sub)?totaa?l|net|ext|[a-z]*betrag|gesamt|summe|montant|prix (?:total|ht)|bedrag|importe)/,
  ],
  [
    'description',
    /^(?:descri|item|product|produ[ik]t|service|details|activity|be(?:schreibung|zeichnung)|leistung|arti[ck]|designation|libelle|prestation|omschrijving|concepto)/,
  ],
];
