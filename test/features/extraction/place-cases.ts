// Made-up documents whose country, currency or seller is to be told. They are written like those of printed-cases.ts.
export const placeCases = [
  [
    'rupees, which put the day first',
    `
Invoice No: 50
Date: 03/04/2026
Total: Rs. 1,939/-`,
    { date: '2026-04-03', total: 1939, currency: 'INR' },
  ],
  [
    'rupees of another country',
    `
Invoice No: 51
Mall Road, Lahore
Total: Rs 319`,
    { currency: 'PKR' },
  ],
  [
    'crowns of a known country',
    `
Invoice No: 52
0150 Oslo, Norway
Total: 1 250,00 kr`,
    { total: 1250, currency: 'NOK' },
  ],
  [
    'crowns of no known country',
    `
Invoice No: 53
Total: kr 250.00`,
    { currency: null },
  ],
  [
    'a code that is seldom seen',
    `
Invoice No: 54
Total: KES 2,500`,
    { total: 2500, currency: 'KES' },
  ],
  [
    'an address that puts the day first',
    `
KEDAI BUKU MAJU SDN BHD (12345-X)
12, JALAN BESAR, 41150 KLANG, SELANGOR
05/03/2026 14:02
TOTAL        $8.20
CASH         $10.00
CHANGE       $1.80`,
    { date: '2026-03-05', currency: 'MYR', seller: 'KEDAI BUKU MAJU SDN BHD' },
  ],
  [
    'dollars in Australia',
    `
Tax Invoice 55
Sydney NSW 2000
Date: 03/04/2026
Total: $50.00`,
    { date: '2026-04-03', currency: 'AUD' },
  ],
  [
    'an American seller with a European buyer',
    `
Invoice No: 56
Portland, OR 97204              Berlin, Germany
Date: 03/04/2026
Total: $50.00`,
    { date: null, currency: 'USD' },
  ],
  [
    'an invoice with neither total nor number',
    `
From: Acme Tools Ltd
INVOICE
Date: 17 March 2026`,
    { date: '2026-03-17', seller: 'Acme Tools Ltd', total: null },
  ],
  [
    "a shop's name on two lines, under a note",
    `
paid by ann

TAN HARDWARE
TRADING
13, Jalan PJU 5/10
TOTAL        8.00
CASH         10.00
CHANGE       2.00`,
    { seller: 'TAN HARDWARE TRADING' },
  ],
  [
    "the sender's line above the buyer's address",
    `
Rechnung
Bei Spiel GmbH · Ecke 12 · 12345 Stadthausen
Theodor Est
Bahnstr. 42
88802 Spielkreis
Rechnungsnummer: RE-57
Zahlbar ohne Abzug bis 30.05.2026`,
    { seller: 'Bei Spiel GmbH', dueDate: '2026-05-30' },
  ],
  [
    'a seller that is named only at the foot, and a buyer that is a company',
    `
Muster Kunde GmbH
Bahnstr. 42
88802 Spielkreis
Rechnung Nr. 58
Datum: 17.03.2026
Beratung        100,00
Reise           19,00
Summe           119,00 €



Kranich Beratung GmbH       Sparkasse Bonn        Amtsgericht Bonn
Am Ufer 3                   BIC COLSDE33          HRB 1234
53111 Bonn                  www.kranich.example`,
    { seller: 'Kranich Beratung GmbH' },
  ],
  [
    'an invoice that the buyer has issued',
    `
Gutschrift (Selbst ausgestellte Rechnung) Nr. 59
Bruttosumme     529,87`,
    { type: 'invoice', total: 529.87 },
  ],
  [
    'a credit note under the number of its invoice',
    `
Invoice reference: INV-100
CREDIT NOTE
Total       £120.00`,
    { type: 'creditNote', total: 120 },
  ],
];
