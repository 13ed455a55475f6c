// Made-up documents in layouts that are common in the wild. Two spaces or more start a new column.
// Each lists what must be written; `null` marks what must not be.
export const printedCases = [
  [
    'a subscription invoice with a sentence for its total',
    `
Invoice
Invoice number  8F2C41D0-0007
Date of issue   February 3, 2026
Date due        February 3, 2026
Lumen Cloud, Inc.                       Bill to
510 Market Street                       Jo Park
San Francisco, California 94105         jo@parkdesign.example
billing@lumencloud.example
$48.00 USD due February 3, 2026
Description                   Qty     Unit price     Amount
Team plan                     4       $12.00         $48.00
Feb 3 - Mar 3, 2026

                              Subtotal               $48.00
                              Total                  $48.00
                              Amount due             $48.00 USD`,
    {
      number: '8F2C41D0-0007',
      date: '2026-02-03',
      dueDate: '2026-02-03',
      total: 48,
      currency: 'USD',
      seller: 'Lumen Cloud, Inc.',
      buyer: 'Jo Park',
    },
  ],
  [
    'a hosting bill whose total has a date in its label',
    `
Nimbus Web Services Invoice
Account number:                 Invoice Summary
296664039561                    Invoice Number:                        42183017
                                Invoice Date:                    August 3 , 2026
                                TOTAL AMOUNT DUE ON August 3 , 2026       $4.11
This invoice is for the billing period July 1 - July 31 , 2026
Summary
Service Charges                                                           $4.11
Charges                                                                   $4.11
Credits                                                                   $0.00
Tax *                                                                     $0.00
Total for this invoice                                                    $4.11`,
    { number: '42183017', date: '2026-08-03', total: 4.11, currency: 'USD' },
  ],
  [
    'a small business invoice with only a balance',
    `
Green Acre Landscaping
12 Elm St
Austin, TX 78701
INVOICE
BILL TO                               INVOICE #   1042
Dana White                            DATE        04/05/2026
9 Oak Ave                             DUE DATE    05/05/2026
                                      TERMS       Net 30
ACTIVITY                   QTY       RATE       AMOUNT
Mowing                     4         35.00      140.00
Mulch                      10        110.00     1,100.00

Thank you!                 BALANCE DUE          $1,240.00`,
    { number: '1042', date: '2026-04-05', dueDate: '2026-05-05', total: 1240, buyer: 'Dana White', lines: 2 },
  ],
  [
    'an Australian invoice with labels above their values',
    `
TAX INVOICE                   Invoice Date       Koala Joinery Pty Ltd
                              2 Mar 2026         4 Wharf Rd
Bayside Club                  Invoice Number     SYDNEY NSW 2000
                              INV-0231           AUSTRALIA
                              ABN
                              11 222 333 444
Description          Quantity   Unit Price   GST    Amount AUD
Shelving             2.00       500.00       10%    1,000.00

                                Subtotal            1,000.00
                                TOTAL GST 10%       100.00
                                TOTAL AUD           1,100.00
Due Date: 16 Mar 2026`,
    {
      number: 'INV-0231',
      date: '2026-03-02',
      dueDate: '2026-03-16',
      total: 1100,
      tax: 100,
      currency: 'AUD',
      lines: 1,
    },
  ],
  [
    'a till receipt',
    `
FRESH MART
Manager PAT LEE
DENVER CO 80202
ST# 02 OP# 009 TE# 44 TR# 01301
BANANAS      000000004011     1.24 N
COFFEE       002550000034     8.98 X
             SUBTOTAL         10.22
    TAX 1    8.000 %          0.72
             TOTAL            10.94
        CASH TEND             20.00
        CHANGE DUE            9.06
# ITEMS SOLD 2
07/04/26     18:02:11`,
    { date: '2026-07-04', total: 10.94, tax: 0.72, number: null },
  ],
  [
    'a receipt with rounding and a summary of tax',
    `
SYARIKAT MAJU SDN BHD
TAX INVOICE
Doc No : CS00012345        Date: 25/12/2025 8:13:39 PM
Item        Qty     Price      Amount
Glue        2       4.51       9.02
Total Qty: 2
Total Sales (Inclusive of GST) :   9.02
Rounding :                        -0.02
Rounded Total (RM):                9.00
CASH                               10.00
CHANGE                             1.00`,
    { number: 'CS00012345', date: '2025-12-25', total: 9 },
  ],
  [
    'a German receipt with the tax in a table',
    `
Bäckerei Sonnenkorn
Marktplatz 3
                           EUR
Brot                       4,20 B
Kaffee                     2,90 A
SUMME            EUR       7,10
Geg. BAR         EUR       10,00
Rückgeld BAR     EUR       2,90
Steuer %      Netto     Steuer    Brutto
A= 19,0%      2,44      0,46      2,90
B= 7,0%       3,93      0,27      4,20
Gesamtbetrag  6,37      0,73      7,10
03.02.2026    08:14     Bon-Nr.:4711`,
    { number: '4711', date: '2026-02-03', total: 7.1, currency: 'EUR' },
  ],
  [
    'a German letter with two rates, a cash discount and a reference to an order',
    `
Holz & Form GmbH · Werkstr. 1 · 50667 Köln
Praxis Dr. Weber GmbH
Ringstraße 9
53111 Bonn                                   Köln, den 5. März 2026
Rechnung Nr. 2026-031
Ihre Bestellung Nr. 8841 vom 12.02.2026
Pos.  Leistung                 Menge    Einzelpreis    Betrag
1     Tresen                   1        2.400,00 €     2.400,00 €
2     Fachbuch                 2        50,00 €        100,00 €

                       Summe netto                     2.500,00 €
                       19 % USt. auf 2.400,00 €        456,00 €
                       7 % USt. auf 100,00 €           7,00 €
                       Gesamt                          2.963,00 €
Bei Zahlung bis zum 12.03.2026 gewähren wir 2 % Skonto, Zahlbetrag 2.903,74 €.
Holz & Form GmbH        www.holzundform.example`,
    {
      number: '2026-031',
      date: '2026-03-05',
      total: 2963,
      tax: 463,
      seller: 'Holz & Form GmbH',
      dueDate: null,
      lines: 2,
    },
  ],
  [
    'a French bill with its totals in a row',
    `
Réseau Libre SAS
Facture n°562044387 du 02 Juillet 2026
N° de ligne : 0123456789
Abonnement du 01/07/2026 au 31/07/2026
Total HT        TVA 20 %        Total TTC
1 024,99        205,00          1 229,99
Somme à payer le 05 Juillet 2026        1 229,99 €
SAS au capital de 3 441 812 €`,
    { number: '562044387', date: '2026-07-02', total: 1229.99, tax: 205, currency: 'EUR' },
  ],
  [
    'a Dutch invoice with whole euros',
    `
FACTUUR.
Factuurnummer: 993548900         Klantnummer: 6669263
Factuurdatum: 19 april 2026      Orderdatum: 18 april 2026
Artikel                    Aantal    Prijs per stuk   BTW    Prijs incl. BTW
Tablet                     1         € 1.089,-        21%    € 1.089,-

Exclusief BTW    € 900,00                  Subtotaal   € 1.089,-
BTW 21%          € 189,00
Totaal           € 1.089,-                 Totaal      € 1.089,-`,
    { number: '993548900', date: '2026-04-19', total: 1089, tax: 189 },
  ],
  [
    'a Spanish invoice with tax withheld',
    `
Lucía Gómez Ruiz
FACTURA
Número: A/2026/14
Fecha: 3 de febrero de 2026
Base imponible            1.000,00 €
IVA (21%)                 210,00 €
IRPF (15%)                -150,00 €
Total                     1.060,00 €`,
    { number: 'A/2026/14', date: '2026-02-03', total: 1060, tax: 210 },
  ],
  [
    'a credit note that names the invoice which it corrects',
    `
Credit note
Original invoice number:   INV-100
Credit note number:        CN-7
Date:                      2026-05-06
Subtotal                   -100.00
VAT 20%                    -20.00
Total                      -£120.00`,
    { number: 'CN-7', type: 'creditNote', total: 120, currency: 'GBP' },
  ],
  [
    'shipping and a discount',
    `
Invoice 77-1204
Date: 13/01/2026
Subtotal              200.00
Discount (10%)        (20.00)
Shipping              15.00
Tax                   14.40
Total                 209.40
Previous balance      500.00
Total amount due      709.40`,
    { number: '77-1204', date: '2026-01-13', total: 209.4, currency: null },
  ],
  [
    'a Swiss invoice',
    `
Rechnung 3301
Datum: 01.06.2026
Total exkl. MWST       CHF 12'000.00
MWST 8.1%              CHF 972.00
Total inkl. MWST       CHF 12'972.00`,
    { number: '3301', date: '2026-06-01', total: 12_972, currency: 'CHF' },
  ],
  [
    'a restaurant bill with a tip',
    `
Blue Door Diner
Boston, MA 02110
Check #: 5521            3/9/26 7:45 PM
Subtotal       $40.00
Tax            $2.50
Total          $42.50
Suggested tip 20%: $8.00 Total: $50.50`,
    { date: '2026-03-09', total: 42.5 },
  ],
  [
    'a paid invoice',
    `
INVOICE
# 5512
Date:          Jan 5, 2026
Balance Due:   $0.00
Total:         $310.00
Amount Paid:   $310.00`,
    { number: '5512', date: '2026-01-05', total: 310 },
  ],
  [
    'a date that could be either way round',
    `
Invoice No: 12
Date: 03/04/2026
Total: 50.00`,
    { number: '12', date: null, total: 50 },
  ],
  [
    'terms that settle day and month',
    `
Invoice No: 13
Date: 03/04/2026
Due date: 03/05/2026
Terms: Net 30
Total: 50.00`,
    { date: '2026-04-03', dueDate: '2026-05-03' },
  ],
  [
    'thousands without cents, in German',
    `
Rechnungsnummer: 88
Rechnungsbetrag: 1.250 €`,
    { total: 1250 },
  ],
  [
    'sums that do not add up',
    `
Invoice No: 14
Subtotal    100.00
VAT 20%     20.00
Total       720.00`,
    { number: '14', total: null },
  ],
  [
    'labels in two languages',
    `
Rechnungsdatum /Lieferdatum     12.03.2026
Rechnungsnummer (invoice)       DS-AEU-INV-DE-2026-118
Zahlbetrag                      23,98 €`,
    { number: 'DS-AEU-INV-DE-2026-118', date: '2026-03-12', total: 23.98 },
  ],
  [
    'a receipt that has only the date of payment',
    `
Receipt
Receipt number    2210-4471
Date paid         March 3, 2026
Total             $15.00`,
    { number: '2210-4471', date: '2026-03-03', total: 15 },
  ],
  [
    'fees that no label names',
    `
Invoice No: 15
Subtotal             100.00
Fuel surcharge       7.50
Recycling            2.00
Tax                  8.00
Total                117.50`,
    { total: 117.5 },
  ],
  [
    'prices that include tax',
    `
Invoice No: 16
Subtotal             60.00
Gift wrap            4.00
Includes VAT         10.67
Total                64.00`,
    { total: 64 },
  ],
  [
    'a net amount that is the final sum',
    `
Bill No: 17
Taxable amount       1,00,000.00
CGST 9%              9,000.00
SGST 9%              9,000.00
Net Amount           INR 1,18,000.00`,
    { total: 118_000, tax: 18_000, currency: 'INR' },
  ],
  [
    'a total below its label, beside an address',
    `
Invoice No: 18
Sam Rivera                    Invoice Total
Main Street                   $4,520.00`,
    { total: 4520 },
  ],
  [
    'a deposit in words that are not known',
    `
Invoice No: 19
Total                500.00
Less retainer        -200.00
Balance due          300.00`,
    { total: 500 },
  ],
  [
    'a hotel bill that is settled',
    `
Hotel Seeblick
Rechnung Nr.: 55120          Anreise: 01.05.2026
Zimmer Nr.: 214              Abreise: 03.05.2026
Datum: 03.05.2026
Datum        Beschreibung        Belastung     Gutschrift
01.05.2026   Übernachtung        89,00
02.05.2026   Übernachtung        89,00
03.05.2026   Kreditkarte                       178,00
             Total               178,00        178,00
             Offener Betrag      0,00 EUR`,
    { number: '55120', date: '2026-05-03', total: 178, type: 'invoice' },
  ],
  [
    'a time sheet under the date of the invoice',
    `
INVOICE 0031
May 29, 2026
Date            Work           Hours     Amount
May 4, 2026     Design         2         200.00
May 11, 2026    Review         1         100.00

Total                                    $300.00`,
    { number: '0031', date: '2026-05-29', total: 300 },
  ],
  [
    'a heading over number, date and total',
    `
Factuur
Factuurnummer     Factuurdatum     Vervaldatum     Totaal
2026.0042         05-02-2026       19-02-2026      € 60,50`,
    { number: '2026.0042', date: '2026-02-05', dueDate: '2026-02-19', total: 60.5 },
  ],
  [
    'the ids of both parties, an order and an account',
    `
Invoice No: 20
Bill to                                    PO number: 4500-77
Oakfield School                            Payment reference: RF18 5390 0754
VAT No: GB 111 2222 33

Total                £50.00


VAT Reg No: GB 987 6543 21
IBAN DE89 3704 0044 0532 0130 00 BIC COBADEFF`,
    {
      sellerTaxId: 'GB987654321',
      orderNumber: '4500-77',
      paymentReference: 'RF18 5390 0754',
      iban: 'DE89370400440532013000',
    },
  ],
  [
    'an IBAN with a wrong digit',
    'Invoice No: 21\nTotal: 5.00\nIBAN DE89 3704 0044 0532 0130 01',
    { iban: null },
  ],
  [
    "the buyer's account in a direct debit",
    'Rechnung Nr. 22\nSumme 5,00\nDer Betrag wird per Lastschrift eingezogen von\nIBAN DE89 3704 0044 0532 0130 00',
    { iban: null },
  ],
  [
    'a quotation',
    `
QUOTATION
Date: 2026-01-05
Total: $310.00`,
    { date: null, total: null },
  ],
  [
    'a letter',
    `
Dear Ms Lee,
Date: 2026-01-05
the meeting is in room no 12.`,
    { number: null, date: null, total: null, seller: null },
  ],
];
