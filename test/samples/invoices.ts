// Makes invoices with known answers, from a seed: six locales, four layouts, and varied wording.
import { pdfOf } from '../features/extraction/documents.ts';

const LOCALES = {
  'en-US': {
    currency: 'USD',
    rate: 8.25,
    title: ['INVOICE'],
    receipt: 'Receipt',
    seller: ['Pinecrest Supply LLC', '418 Alder Street', 'Portland, OR 97204'],
    buyer: ['Harbor Dental Inc.', '77 Bay Road', 'Salem, MA 01970'],
    to: ['Bill To', 'BILLED TO:'],
    number: ['Invoice #', 'Invoice No.', 'Invoice Number'],
    date: ['Date', 'Invoice Date', 'Date of issue'],
    due: ['Due Date', 'Payment Due', 'Date due'],
    customer: 'Customer No.',
    delivery: 'Ship Date',
    columns: ['Description', 'Qty', 'Unit Price', 'Amount'],
    net: ['Subtotal'],
    tax: ['Sales Tax', 'Tax'],
    total: ['Total', 'TOTAL DUE', 'Invoice Total'],
    paid: 'Amount Paid',
    rest: 'Balance Due',
    cash: ['Cash', 'Change'],
  },
  'en-GB': {
    currency: 'GBP',
    rate: 20,
    title: ['Invoice', 'TAX INVOICE'],
    receipt: 'VAT Receipt',
    seller: ['Thornbury Print Ltd', '3 Mill Lane', 'Leeds LS1 4AP'],
    buyer: ['Oakfield School', '12 Church Row', 'York YO1 7HH'],
    to: ['Invoice to:', 'Customer'],
    number: ['Invoice no', 'Invoice ref'],
    date: ['Invoice date', 'Tax point', 'Issued'],
    due: ['Due', 'Pay by'],
    customer: 'Account no',
    delivery: 'Delivery date',
    columns: ['Item', 'Quantity', 'Rate', 'Net'],
    net: ['Total excl. VAT', 'Net total'],
    tax: ['VAT'],
    total: ['Total incl. VAT', 'Grand Total', 'Total'],
    paid: 'Less deposit',
    rest: 'Amount due',
    cash: ['Cash', 'Change'],
  },
  'de-DE': {
    currency: 'EUR',
    rate: 19,
    title: ['Rechnung'],
    receipt: 'Kassenbon',
    seller: ['Brückner Werkzeuge GmbH', 'Am Hafen 12', '20457 Hamburg'],
    buyer: ['Tischlerei Voß KG', 'Lindenweg 4', '28195 Bremen'],
    to: ['', 'Rechnungsempfänger'],
    number: ['Rechnungsnummer', 'Rechnungs-Nr.', 'Beleg-Nr.'],
    date: ['Rechnungsdatum', 'Datum', 'Belegdatum'],
    due: ['Fällig am', 'Zahlbar bis'],
    customer: 'Kundennummer',
    delivery: 'Lieferdatum',
    columns: ['Bezeichnung', 'Menge', 'Einzelpreis', 'Gesamtpreis'],
    net: ['Nettobetrag', 'Summe netto', 'Zwischensumme'],
    tax: ['zzgl. MwSt.', 'Umsatzsteuer'],
    total: ['Gesamtbetrag', 'Rechnungsbetrag', 'Summe'],
    paid: 'Anzahlung',
    rest: 'Noch zu zahlen',
    cash: ['Gegeben Bar', 'Rückgeld'],
  },
  'fr-FR': {
    currency: 'EUR',
    rate: 20,
    title: ['FACTURE'],
    receipt: 'Ticket de caisse',
    seller: ['Atelier Lemoine SARL', '8 rue des Forges', '44000 Nantes'],
    buyer: ['Café du Théâtre', '2 place Royale', '35000 Rennes'],
    to: ['Facturé à', 'Client :'],
    number: ['Facture n°', 'N° de facture', 'Numéro'],
    date: ['Date', 'Date de facturation', "Date d'émission"],
    due: ['Échéance', "Date d'échéance"],
    customer: 'N° client',
    delivery: 'Date de livraison',
    columns: ['Désignation', 'Qté', 'P.U. HT', 'Montant HT'],
    net: ['Total HT', 'Sous-total'],
    tax: ['TVA'],
    total: ['Total TTC', 'Net à payer'],
    paid: 'Acompte versé',
    rest: 'Reste à payer',
    cash: ['Espèces', 'Rendu'],
  },
  'nl-NL': {
    currency: 'EUR',
    rate: 21,
    title: ['Factuur'],
    receipt: 'Kassabon',
    seller: ['De Wit Kantoor B.V.', 'Havenkade 31', '3011 AB Rotterdam'],
    buyer: ['Bakkerij Jansen', 'Markt 5', '2611 GP Delft'],
    to: ['', 'Factuuradres'],
    number: ['Factuurnummer', 'Factuurnr.'],
    date: ['Factuurdatum', 'Datum'],
    due: ['Vervaldatum'],
    customer: 'Debiteurnummer',
    delivery: 'Leverdatum',
    columns: ['Omschrijving', 'Aantal', 'Prijs', 'Bedrag'],
    net: ['Subtotaal', 'Totaal excl. btw'],
    tax: ['BTW'],
    total: ['Totaal', 'Totaal incl. btw', 'Totaal te betalen'],
    paid: 'Reeds betaald',
    rest: 'Nog te voldoen',
    cash: ['Contant', 'Wisselgeld'],
  },
  'es-ES': {
    currency: 'EUR',
    rate: 21,
    title: ['FACTURA'],
    receipt: 'Factura simplificada',
    seller: ['Suministros Peña S.L.', 'Calle Mayor 14', '28013 Madrid'],
    buyer: ['Hostal La Muralla', 'Ronda Vieja 9', '05001 Ávila'],
    to: ['Cliente', 'Facturar a:'],
    number: ['Nº de factura', 'Factura nº', 'Número de factura'],
    date: ['Fecha', 'Fecha de emisión'],
    due: ['Vencimiento', 'Fecha de vencimiento'],
    customer: 'Nº cliente',
    delivery: 'Fecha de entrega',
    columns: ['Concepto', 'Cantidad', 'Precio', 'Importe'],
    net: ['Base imponible'],
    tax: ['IVA'],
    total: ['TOTAL', 'Total factura', 'Total a pagar'],
    paid: 'Anticipo',
    rest: 'Pendiente',
    cash: ['Efectivo', 'Cambio'],
  },
};

const GOODS = [
  'Toner XL 220',
  'Total Care Pack',
  'Cable 2.5 m',
  'Delivery crate',
  'Panel 60x40',
  'Net curtain',
  'Adapter',
];
const RIGHT = { right: true };

/** Ways to set the labelled facts at the head of an invoice. */
const HEADS = {
  beside: (facts) =>
    facts.flatMap(([label, value], at) => [
      [340, 150 + 14 * at, label],
      [550, 150 + 14 * at, value, RIGHT],
    ]),
  inline: (facts) => facts.map(([label, value], at) => [340, 150 + 14 * at, `${label}: ${value}`]),
  above: (facts) =>
    facts.flatMap(([label, value], at) => [
      [30 + 114 * at, 240, label, { size: 8 }],
      [30 + 114 * at, 253, value, { size: 8 }],
    ]),
};

function randomFrom(seed) {
  let state = seed * 2654435761;
  return (below) => {
    state = (state * 1664525 + 1013904223) % 2 ** 32;
    return Math.floor((state / 2 ** 32) * below);
  };
}

export async function generateInvoice(seed) {
  const random = randomFrom(seed);
  const pick = (choices) => choices[random(choices.length)];
  const locale = Object.keys(LOCALES)[seed % 6];
  const layout = [...Object.keys(HEADS), 'receipt'][Math.floor(seed / 6) % 4];
  const words = LOCALES[locale];
  const spaced = (text) => text.replace(/\s/g, ' ');
  const plain = (cents) => spaced((cents / 100).toLocaleString(locale, { minimumFractionDigits: 2 }));
  const money = (cents) =>
    spaced((cents / 100).toLocaleString(locale, { style: 'currency', currency: words.currency }));
  const dateStyle = pick(['short', 'medium', 'long']);
  const issued = Date.UTC(2026, random(12), 1 + random(28));
  const day = (later) => new Date(issued + later * 86_400_000);
  const written = (later) => spaced(day(later).toLocaleDateString(locale, { dateStyle, timeZone: 'UTC' }));

  const number = pick([
    `${2026_0000 + random(9999)}`,
    `INV-${random(9000) + 1000}`,
    `F2026/0${random(900) + 100}`,
  ]);
  const lines = Array.from({ length: 1 + random(5) }, () => ({
    name: pick(GOODS),
    count: 1 + random(12),
    price: 100 + random(40_000),
  }));
  const net = lines.reduce((sum, { count, price }) => sum + count * price, 0);
  const tax = Math.round((net * words.rate) / 100);
  const total = net + tax;
  const sums = [
    [pick(words.net), money(net)],
    [`${pick(words.tax)} ${words.rate.toLocaleString(locale)}%`, money(tax)],
    [pick(words.total), money(total)],
  ];
  const expected = {
    number,
    date: day(0).toISOString().slice(0, 10),
    seller: words.seller[0],
    currency: words.currency,
    total: total / 100,
    tax: tax / 100,
  };

  if (layout === 'receipt') {
    const given = Math.ceil(total / 5000) * 5000;
    const rows = [
      ...[...words.seller, words.receipt, `${pick(words.number)} ${number}`, `${written(0)} 14:32`].map(
        (text) => [text],
      ),
      ...lines.map(({ name, count, price }) => [`${count} x ${name}`, plain(count * price)]),
      ...sums,
      [words.cash[0], plain(given)],
      [words.cash[1], plain(given - total)],
    ];
    const page = rows.flatMap(([left, right = ''], at) => [
      [40, 40 + 13 * at, left],
      [260, 40 + 13 * at, right, RIGHT],
    ]);
    return { name: `${locale}-${layout}-${seed}.pdf`, bytes: await pdfOf([page]), expected };
  }

  if (random(3) === 0) sums.push([words.paid, money(-5000)], [words.rest, money(total - 5000)]);
  const facts = [
    [pick(words.number), number],
    [words.customer, `${10_000 + random(9000)}`],
    [words.delivery, written(-3)],
    [pick(words.date), written(0)],
    [pick(words.due), written(30)],
  ];
  const table = [
    words.columns,
    ...lines.map(({ name, count, price }) => [name, `${count}`, plain(price), plain(count * price)]),
  ];
  const below = 310 + 18 * table.length;
  const page = [
    ...words.seller.map((text, at) => [40, 50 + 14 * at, text, { size: at === 0 ? 14 : 9 }]),
    [340, 125, pick(words.title), { size: 18 }],
    ...[pick(words.to), ...words.buyer].map((text, at) => [40, 150 + 14 * at, text]),
    ...HEADS[layout](facts),
    ...table.flatMap((cells, at) =>
      cells.map((text, column) => [[40, 340, 440, 550][column], 300 + 18 * at, text, { right: column > 0 }]),
    ),
    ...sums.flatMap(([label, value], at) => [
      [340, below + 16 * at, label],
      [550, below + 16 * at, value, RIGHT],
    ]),
    [40, 800, `${words.seller.join(' - ')} - Tel. 040 555 0142`, { size: 7 }],
  ];
  const more = { dueDate: day(30).toISOString().slice(0, 10), lineCount: lines.length };
  return {
    name: `${locale}-${layout}-${seed}.pdf`,
    bytes: await pdfOf([page]),
    expected: { ...expected, ...more },
  };
}
