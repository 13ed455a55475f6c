// The words of invoices in English, German, French, Dutch and Spanish, as patterns over folded text.
import type { LinePart } from '../../../contract/extraction.ts';
import { anyOf } from '../text/labels.ts';

const CREDIT_NOTES =
  "credit[- ]?(?:note|memo|invoice)|(?:storno|rechnungs|waren)?gutschrift|note de credit|(?:facture d')?avoir|credit(?:nota|factuur)|factura rectificativa|nota de (?:credito|abono)";
const INVOICES = `${CREDIT_NOTES}|invoice|[a-z]*rechnung(?:skorrektur)?|facture|[a-z]*factuur|factura(?: simplificada)?|fattura`;
const RECEIPTS = 'receipt|quittung|kassenbon|beleg|bon|recu|ticket(?: de caisse)?|kassabon|recibo';
export const NUMBER = 'number|nummer|numero|num|nro|nr|no|n\\.? ?[°*]|n(?=\\. ?\\d)|#|id';
const OF = '(?:de la |de |du |van )?';

export const CREDIT_NOTE = anyOf(CREDIT_NOTES);
/** In German, an invoice that the buyer issues is called a credit note too. */
export const SELF_BILLED = anyOf(
  'selbst ?ausgestellte?|self[- ]?bill(?:ed|ing)|gutschrift(?:s?verfahren|sanzeige)|389',
);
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

/** Words in a title that lead on to another document. */
export const ANOTHER_DOCUMENT = anyOf(
  'gemaß|laut|zur?|bestellung|auftrag|lieferschein|vertrag|commande|order|periode|period',
);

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
  bare: anyOf('dated?|datum|fecha|data'),
  /** A receipt often has no other date than that of the sale. */
  sale: anyOf(
    'date paid|paid on|(?:payment|transaction|purchase|sale|order) date|date of (?:purchase|sale)|order placed|kaufdatum',
  ),
  /** As in "Rechnung Nr. 7 vom". */
  joining: anyOf('vom|du|van|dated|of|de fecha|del?'),
  due: anyOf(
    'due(?: date| on| by)?|date due|pay(?:ment)? by|payable (?:by|until|before)|(?:remit|pay) (?:until|before)',
    'fa(?:e)?llig(?:keit(?:sdatum)?| am| bis| zum)?|zahlungsziel|zahlungstermin|zahlbar (?:ohne ab[a-z]+ |netto )?bis(?: zum)?',
    "(?:date d')?echeance(?: le)?|date limite de (?:paiement|reglement)|a (?:payer|regler) avant le",
    'vervaldatum|vervaldag|uiterste betaaldatum|(?:te )?betalen voor',
    '(?:fecha (?:de )?)?(?:vencimiento|vto)|vence(?: el)?|fecha limite de pago',
  ),
  terms: anyOf(
    '(?:netto|ohne ab[a-z]+) bis(?: zum)?|bis (?:zum|spatestens)|no later than|avant le|uiterlijk(?: op)?|antes del?',
  ),
};

const TAX =
  'vat|tax(?:es)?|[csi]?gst|sst|hst|pst|qst|mwst|ust|[a-z]*steuer(?:betrag)?|tva|btw|iva|igic|impuestos?';

export const TAX_WORD = anyOf(TAX, 'steuer[a-z]+|taxe');

/** What the amount after a label is. The first that fits decides. */
export const amountLabels = [
  [
    'change',
    anyOf(
      'change(?: due)?|ruckgeld|zuruck|wechselgeld|rendu|monnaie|wisselgeld|terug|cambio|entregado a devolver',
    ),
  ],
  [
    'other',
    anyOf(
      'previous|forward|ubertrag|skonto|escompte|saving?s?|saved|weight|gewicht|poids|hours|qty|quantity|items? (?:count|sold)|total items?(?! amount)|anzahl|aantal|capital|kapital|stammkapital',
      'bei zahlung|if paid|when paid|early payment|bij betaling',
      'points?|pts|loyalty|rewards?|miles|stamps|[a-z]*punkte[a-z]*|[a-z]*punten|puntos|fidelite|guthaben',
      '(?:card|account|wallet|member|bonus|opening|closing|remaining|available|credit) (?:balance|limit)',
    ),
  ],
  [
    'rounded',
    anyOf('(?<!un)rounded(?! off)|after (?:adj[a-z]*|round[a-z]*)|gerundet|totaa?l (?:afgerond|arrondi)'),
  ],
  ['net', anyOf('sub[- ]?totaa?l|sous[- ]total|zwischensumme|before (?:round[a-z]*|disc[a-z]*)')],
  ['rounding', anyOf('round(?:ing|ed)?|rnd|adj(?:ustment)?|rundung[a-z]*|arrondi|afronding|redondeo')],
  [
    'cash',
    anyOf(
      'cash(?! (?:sales?|bill|disc[a-z]*|back))|tender(?:ed)?|gegeben|geg|bar(?:zahlung|geld)?|especes|contant|efectivo|entregado',
    ),
  ],
  [
    'gross',
    anyOf(
      `(?:incl?|inkl|including|incl?us[a-z]*|inclusive|inclusief|with|after|mit|con)\\.? ?(?:of |de )?(?:\\d[\\d.,]* ?% ?)?(?:${TAX})`,
      `(?:${TAX}) (?:incl[a-z]*|comprise)|tax invoice total`,
      'ttc|t\\.t\\.c',
    ),
  ],
  [
    'net',
    anyOf(
      `(?:excl?|excluded|exkl|excluding|exclusive|exclusief|before|ohne|zonder|sin|hors)\\.? ?(?:of )?(?:${TAX})`,
      'ex[ck]l|ht|h\\.t|base(?: imponible)?|imponibile|(?:taxable|untaxed)(?: amount)?|positionssumme|warenwert',
    ),
  ],
  [
    'due',
    anyOf(
      '(?:amount|amt|balance|total|payment|nett?) (?:now )?(?:due|payable)|balance|to pay|please pay|zahlbetrag|zu zahlen(?:der betrag)?|restbetrag|offener betrag|a payer|a regler|solde|te (?:betalen|voldoen)|a pagar|pendiente|amount charged',
    ),
  ],
  ['total', anyOf('nett total|total nett|nett amount')],
  ['net', anyOf('net|netto[a-z]*|[a-z]+netto|neto')],
  ['tax', anyOf(TAX)],
  [
    'less',
    anyOf(
      'discounts?|disc|coupon|rebate|rabatt|nachlass|abschla?ge?|remise|korting|descuento|irpf|retencion',
    ),
  ],
  [
    'plus',
    anyOf(
      'shipping|freight|delivery|handling|postage|tip|gratuity|serv(?:ice)?\\.? (?:charge|chg)|svc|versand[a-z]*|porto|zuschla?ge?|port|livraison|verzend[a-z]*|envio|portes',
    ),
  ],
  [
    'paid',
    anyOf(
      'voucher|gift card|gutschein|visa|master(?:card)?|amex|debit|credit card|card|girocard|ec-karte|karte|carte|tarjeta|paid|payments?|deposit|prepaid|[a-z]*zahlung(?:en)?|bezahlt|acompte|regle|paye|[a-z]*betaald|aanbetaling|pagado|anticipo',
    ),
  ],
  [
    'gross',
    anyOf(
      '(?:grand|final) total|invoice (?:total|amount|value)|total (?:invoice|amount|amt)|gross|brutto[a-z]*|(?:gesamt|rechnungs|end|gutschrifts?)(?:betrag|summe|brutto|preis)|total general|montant total|totaal ?bedrag|factuur(?:bedrag|totaal)|eindtotaal|total factura|importe total',
    ),
  ],
  ['total', anyOf('totaa?l|totale|summe|gesamt')],
] as const;
export type AmountKind = (typeof amountLabels)[number][0];

/** What follows these is a total that might be, and not the one that is. */
export const HYPOTHETICAL = anyOf('suggested|if paid|skonto|escompte|pronto pago');

export const PAYING = anyOf(
  'uberweisen|zahlen|zahlbar|begleichen|pay|payable|remit|regler|payer|betalen|overmaken|pagar',
);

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

export const LEGAL_FORM = new RegExp(
  `\\s(?:${[
    'GmbH|GMBH|mbH|AG|KG|OHG|GbR|UG|SE|e\\.\\s?[KV]\\.',
    'Ltd|LTD|Limited|LIMITED|LLC|LLP|PLC|plc|Inc|INC|Corp|CORP|Corporation|CORPORATION|Co\\.|CO\\.?$|Pty|PTY',
    'SARL|SAS|SASU|EURL|SA|SL|S\\.\\s?[AL]\\.(?:\\s?[US]\\.)?|BV|NV|[BN]\\.\\s?V\\.|VOF|V\\.O\\.F\\.|BVBA',
    'S\\.?[rR]\\.?[lL]|S\\.?p\\.?A|Lda|Oy|ApS|A/S|[Ss]p\\. z o\\.o|s\\.r\\.o',
    '(?:SDN|Sdn)\\W{0,2}(?:BHD|Bhd|bhd)|BHD|Bhd|BERHAD|Berhad|S/B|PLT',
  ].join('|')})(?![\\p{L}])`,
  'u',
);

/** Words that make a line the name of a business, where it has no legal form. */
export const TRADE = anyOf(
  'trading|enterprises?|company|hardware|stationery|books?(?:tore|hop)?|pharmacy|restaurants?|restoran|cafe|coffee|bakery|kitchen|bistro|diner|grill|hotel|(?:super|hyper|mini)?mar(?:t|ket|kt)|stores?|shop|services?|motors?|garage|florist|furniture|electrical|marketing',
  'backerei|apotheke|gasthaus|metzgerei|tankstelle|boulangerie|pharmacie|brasserie|bakkerij|apotheek|farmacia|panaderia|restaurante|supermercado',
);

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
