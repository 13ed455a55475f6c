// Made-up invoices in further layouts. They are written like those of printed-cases.ts.
export const letterCases = [
  [
    'a head with its labels in a column at the right',
    `
Qualität Hosting AG - Uferweg 40-42 - D-63571 Gelnhausen
iViveLabs Ltd.
93B Sai Yu Chung                         Rechnungsnr.     30064443
Yuen Long, N.T.                          Kundennr.        47774
Hong Kong                                Rechnungsdatum   7. Mai 2026
Rechnung
Pos.  Menge  Beschreibung                 Rabatt %   VK-Preis    Zeilenbetrag
1     1      Exchange 2010                           3,89        3,89
2     1      Postfach                                30,84       30,84
                                          Total EUR              34,73
Zahlungsform      Banküberweisung
Zahlungsziel      21.05.26`,
    {
      seller: 'Qualität Hosting AG',
      number: '30064443',
      date: '2026-05-07',
      dueDate: '2026-05-21',
      total: 34.73,
      currency: 'EUR',
      lines: 2,
    },
  ],
  [
    'a hotel receipt in rupees',
    `
PAYMENT RECEIPT
Booking ID: IBZY2087
Date: 01/12/2026
Guest Name: Sanjay
DESCRIPTION                                   AMOUNT
Room Charges      Rs 1939 x 1 Night x 1 Room  Rs 1939
Grand Total                                   Rs 1939
Payment received by us    Paid through Cash At Hotel (Rs 1939)    Rs 1939
Balance ( if any )                            Rs 0`,
    { date: '2026-12-01', total: 1939, currency: 'INR' },
  ],
  [
    'an invoice from accounting software, with a summary of taxes beside the sums',
    `
Azure Interior
4557 De Silva St
Fremont CA 94538
United States
Invoice INV/2026/03/0008
Invoice Date:     Due Date:       Reference:
03/04/2026        04/04/2026      CUSTREF123
Description          Quantity     Unit Price    Taxes     Amount
Office Chair         2.00         70.00         15%       $ 140.00
Beeswax              1.00         122.90        15%       $ 122.90
                                  Untaxed Amount          $ 262.90
                                  Tax 15% on $ 262.90     $ 39.44
                                  Total                   $ 302.34
Please use the following communication for your payment : INV/2026/03/0008
+1 555 123 4567     azure@azureinterior.example`,
    {
      seller: 'Azure Interior',
      number: 'INV/2026/03/0008',
      date: '2026-03-04',
      dueDate: '2026-04-04',
      total: 302.34,
      net: 262.9,
      tax: 39.44,
      lines: 2,
    },
  ],
  [
    'an English rendering of an e-invoice',
    `
Invoice
Invoice number: RE-20261121/508
Issue date: 2026-11-21
Seller                              Buyer
Bei Spiel GmbH                      Theodor Est
Qty    Product              VAT     Price      Total
1      Design (hours)       7%      160.00     160.00
400    Ballons              19%     0.79       316.00
800    Hot air              19%     0.025      20.00
                                    Net        496.00
                                    VAT 7%     11.20
                                    VAT 19%    63.84
                                    Gross      571.04 €
Please remit until 2026-12-12`,
    {
      seller: 'Bei Spiel GmbH',
      buyer: 'Theodor Est',
      dueDate: '2026-12-12',
      total: 571.04,
      net: 496,
      tax: 75.04,
      lines: 3,
    },
  ],
  [
    'a number and a date in one sentence',
    `
Rechnung
Ihre Kundennummer: 4711
Rechnung Nr. RE1001 / Datum 05.03.2026
Summe Positionen            1.000,00 EUR
abzgl. Rabatt 10 %          -100,00 EUR
Nettosumme                  900,00 EUR
zzgl. 19 % USt. aus 900,00  171,00 EUR
Endbetrag                   1.071,00 EUR
Bitte überweisen Sie den Betrag bis zum 19.03.2026 auf unser Konto.`,
    { number: 'RE1001', date: '2026-03-05', dueDate: '2026-03-19', total: 1071, net: 900, tax: 171 },
  ],
  [
    'an Italian invoice',
    `
Rossi Forniture S.r.l.
Via Roma 1, 20100 Milano
Fattura n. 15/2026 del 03/04/2026
Imponibile          100,00 €
IVA 22%             22,00 €
Totale documento    122,00 €`,
    { number: '15/2026', date: '2026-04-03', total: 122, net: 100, tax: 22 },
  ],
  [
    'a French invoice with a table of tax beside its sums',
    `
FACTURE N° F20260023
Date de la facture : 31/01/2026
Code TVA    Base HT     Taux      Montant TVA        Total HT        100,00 €
S           60,00       20,00     12,00              Total TVA       14,20 €
R           40,00       5,50      2,20               Total TTC       114,20 €
                                                     Acompte         14,20 €
Date d'échéance : 02/03/2026                         Net à payer     100,00 €`,
    { number: 'F20260023', date: '2026-01-31', dueDate: '2026-03-02', total: 114.2, net: 100, tax: 14.2 },
  ],
  [
    'an invoice whose prices include tax that it shows only below',
    `
Factuur
Blauw B.V.
Weena 664, 3012 CN Rotterdam
Factuurnummer: 992288600
Factuurdatum: 29 maart 2026
Subtotaal            € 4.904,94
Totaal               € 4.904,94
Exclusief BTW        € 4.053,67
BTW 21%              € 851,27`,
    { seller: 'Blauw B.V.', total: 4904.94, net: 4053.67, tax: 851.27 },
  ],
  [
    'an invoice that is paid in part, with a due amount in its head',
    `
Sammy Stone                                  INVOICE
1 Ave, Austin, TX 78701                      # invoice_number_1
                                  Date:          Jan 1, 2026
Bill To:                          Due Date:      Jan 31, 2026
Taylor Riddel                     Balance Due:   $27.50
Item              Quantity     Rate        Amount
Service A         12           $10.00      $120.00
                               Subtotal:       $120.00
                               Tax (6.25%):    $7.50
                               Total:          $127.50
                               Amount Paid:    $100.00`,
    {
      number: 'invoice_number_1',
      date: '2026-01-01',
      dueDate: '2026-01-31',
      total: 127.5,
      net: 120,
      tax: 7.5,
    },
  ],
  [
    'an invoice with charges for the whole document',
    `
Warenrechnung Nr. R87654321012345 vom 06.08.2026
Positionssumme                      457,20
Gesamtbetrag der Zuschläge          3,00
Gesamtbetrag der Abschläge          -16,22
Rechnungssumme ohne USt.            443,98
Steuerbetrag in EUR                 70,01
Bruttosumme                         513,99
Erhaltene Anzahlungen               -0,00
Zahlbetrag                          513,99`,
    { number: 'R87654321012345', total: 513.99, net: 443.98, tax: 70.01, currency: 'EUR' },
  ],
  [
    'a long title before the number and the date',
    `
Rechnung des Versicherers (575) Nr. 00.123-2026-1 vom 18.04.2026
Rechnung zur Bestellung Nr. 88 vom 01.04.2026
Bruttosumme     59,50`,
    { number: '00.123-2026-1', date: '2026-04-18' },
  ],
  [
    'a legal form that is stated apart, with the capital',
    `
Atelier Lemoine SARL - 8 rue des Forges - 44000 Nantes
SARL au capital de 8 000 €
Facture n° 61
Total TTC     59,50 €`,
    { seller: 'Atelier Lemoine', total: 59.5 },
  ],
  [
    'a small trader who charges no tax',
    `
Anna Beispiel · Weg 1 · 10115 Berlin
Rechnung 2026-7
Berlin, 03.04.2026
Text schreiben        300,00 €
Rechnungsbetrag       300,00 €
Gemäß § 19 UStG wird keine Umsatzsteuer berechnet.`,
    { seller: 'Anna Beispiel', date: '2026-04-03', total: 300, tax: null },
  ],
];
