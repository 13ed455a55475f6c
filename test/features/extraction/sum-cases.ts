// Made-up documents whose total takes arithmetic to find. They are written like those of printed-cases.ts.
export const sumCases = [
  [
    'a balance of points after the total',
    `
RECEIPT
Shampoo            12.90
To pay             12.90
Points balance     310`,
    { total: 12.9 },
  ],
  [
    'a balance of points with decimals, and no label of the total',
    `
RECEIPT
Shampoo            12.90
Member balance     310.00`,
    { total: null },
  ],
  [
    'a rounded sum without a label',
    `
RECEIPT
Total              12.43
Rounding           -0.03
                   12.40`,
    { total: 12.4 },
  ],
  [
    'a second total after the rounding',
    `
RECEIPT
Total Amount       33.92
Rounding Adj       0.02-
Total              33.90
Visa               33.90`,
    { total: 33.9 },
  ],
  [
    'a subtotal that includes tax, and a discount after it',
    `
RECEIPT
SubTotal Incl GST  41.20
Discount           4.20
Total              37.00
Cash               50.00
Change             13.00`,
    { total: 37 },
  ],
  [
    'a total that service and tax are added to',
    `
RECEIPT
Total              100.00
Service charge     10.00
GST 6%             6.60
Nett Total         116.60`,
    { total: 116.6, tax: 6.6 },
  ],
  [
    'a sum that only cash less change tells',
    `
Corner Stationery
Pens               4.50
Paper              7.00
                   11.50
Cash               20.00
Change             8.50`,
    { total: 11.5 },
  ],
  [
    'a total that cash less change contradicts',
    `
RECEIPT
Total              71.50
Cash               20.00
Change             8.50`,
    { total: null },
  ],
  [
    'a payment split between card and cash',
    `
RECEIPT
Total              71.50
Visa               50.00
Cash               30.00
Change             8.50`,
    { total: 71.5 },
  ],
  [
    'the total of a summary of tax',
    `
TAX INVOICE
Total Amt Payable    31.80
GST Summary     Amount      Tax
SR @ 6%         30.00       1.80
Total           30.00       1.80`,
    { total: 31.8, net: 30, tax: 1.8 },
  ],
  [
    'a row for each rate of tax, with its own gross',
    `
Invoice No: 30
VAT rate      Net        VAT       Gross
7%            160.00     11.20     171.20
19%           336.00     63.84     399.84
Total         496.00     75.04     571.04`,
    { total: 571.04, net: 496, tax: 75.04 },
  ],
  [
    'a row for each rate of tax, and no row of sums',
    `
Rechnung Nr. 31
MwSt-Satz     Netto      MwSt      Brutto
7,00          160,00     11,20     171,20
19,00         336,00     63,84     399,84

Zu zahlen                          571,04 €`,
    { total: 571.04, net: 496, tax: 75.04 },
  ],
  [
    'a label for each rate of tax',
    `
Facture n° 32
Total HT 5,5 %      100,00
TVA 5,5 %           5,50
Total TTC 5,5 %     105,50
Total HT 20 %       50,00
TVA 20 %            10,00
Total TTC 20 %      60,00
Net à payer         165,50 €`,
    { total: 165.5, net: 150, tax: 15.5 },
  ],
  [
    'rows for the rates, and nothing that sums them up',
    `
Invoice No: 33
VAT rate      Net        VAT       Gross
7%            160.00     11.20     171.20
19%           336.00     63.84     399.84`,
    { total: null, net: null, tax: null },
  ],
  [
    'labels with wide letter spacing',
    `
I N V O I C E
Inv oice No: 34
Net           496.00
VAT           75.04
Gr oss        571.04`,
    { number: '34', total: 571.04, type: 'invoice' },
  ],
  [
    'a rate of tax with decimals',
    `
Rechnung Nr. 35
Netto         MwSt %      MwSt        Brutto
200,00        19,00       38,00       238,00`,
    { total: 238, net: 200, tax: 38 },
  ],
  [
    'an invoice without tax',
    `
Invoice No: 36
Total excl. VAT     2,076.76
VAT 0%              0.00
Total incl. VAT     2,076.76`,
    { total: 2076.76, net: 2076.76, tax: 0 },
  ],
  [
    'tax that is included in the prices',
    `
Rechnung Nr. 37
Gesamtbetrag            119,00 €
enthaltene MwSt. 19%    19,00 €`,
    { total: 119, tax: 19 },
  ],
  [
    'a row of sums under the columns of the goods',
    `
Retail Invoice
Invoice No : # BLR_2015-0982
Product        Qty     Price (Rs)    Tax (Rs)    Total (Rs)
Memory card    1       278.61        40.39       319.00
Total          1       278.61        40.39       319.00
Grand Total                          Rs 319`,
    { total: 319, currency: 'INR', number: 'BLR_2015-0982' },
  ],
  [
    'a deposit before what is left to pay',
    `
Facture n° 38
Total HT            530,75 €
Total taxes         0,00 €
Total TTC           530,75 €
Acompte             147,00 €
Solde à payer       383,75 €`,
    { total: 530.75 },
  ],
  [
    'a cash discount after the total',
    `
Rechnung Nr. 39
Netto                   100,00
MwSt 19%                19,00
Rechnungsbetrag         119,00
abzgl. 2% Rabatt bei Zahlung in 7 Tagen    2,38
Zahlbetrag              116,62`,
    { total: 119 },
  ],
  [
    'a correction with negative amounts',
    `
Rechnungskorrektur Nr. RK-40 vom 16.09.2026
Nettobetrag             -7,67
MwSt 19%                -0,95
MwSt 7%                 -0,19
Bruttosumme             -8,81 €`,
    { number: 'RK-40', date: '2026-09-16', total: -8.81, tax: -1.14 },
  ],
];
