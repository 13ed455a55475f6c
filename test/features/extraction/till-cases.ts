// Made-up till receipts. They are written like those of printed-cases.ts.
export const tillCases = [
  [
    'a chain with a rounded total and a summary',
    `
MR. FIX (M) SDN BHD
CO-REG:123456-D
LOT 18, JALAN KPB 6,
43300 SERI KEMBANGAN, SELANGOR
-TAX INVOICE-
HOOK 9021937     1 X 12.90    12.90
TAPE 9072318     3 X 6.99     20.97
Item(s) : 2        Qty(s) : 4
Total Incl. GST@6%     RM 33.87
ROUNDING ADJUSTMENT    -RM 0.02
TOTAL ROUNDED          RM 33.85
CASH                   RM 50.00
CHANGE                 RM 16.15
GST @6% included in total    RM 1.92
12-01-26 21:13 SH01 ZK09     T4 R000027830
EXCHANGE ARE ALLOWED WITHIN 7 DAYS`,
    { seller: 'MR. FIX (M) SDN BHD', date: '2026-01-12', total: 33.85, tax: 1.92 },
  ],
  [
    'a canteen whose total stands in a row of its own kind',
    `
UNI FOODS INTERNATIONAL SDN BHD
02 APR 2026 18:31
(123456-U)
12, Jalan Tampoi 7/4, 81200 Johor Bahru
TAX INVOICE
Invoice # : OR18040202160349
Item              Qty      Total
SR I00100000035- 1 Meat + 3 Vege
$7.10             1        $7.10
Total Amount: $7.10
GST @6%: $0.40
Nett Total: $7.10
Payment Mode               Amount
CASH                       $7.10
Change                     $0.00
GST Summary     Amount($)    Tax($)
SR = GST @6%    6.70         0.40`,
    { seller: 'UNI FOODS INTERNATIONAL SDN BHD', date: '2026-04-02', total: 7.1 },
  ],
  [
    'a delivery with a total for each kind of supply',
    `
GARDEN BAKERIES (KL) SDN BHD (123456 X)
Lot 3, Jalan Pelabur 23/1, 40300 Shah Alam
TAX INVOICE / ADJUSTMENT NOTE
Cash Inv No.: 7029F310
Date: 09/08/2026
MAE MINI MART SDN BHD
GROUND FLOOR, NO. 4 JALAN SS 21/1
VE0514: Ridzuan (11900)     DD: 09/08/2026 10:53
Description    U.Price   Iss  Exc  D  Sale   Amt(RM)
O.C. WHITE     2.13      6    2    0  4      8.52
Total 0% supplies:                           8.52
CR-CHOC        0.72      30   0    0  30     21.60
Total 6% supplies (excl. GST):               21.60
GST:                                         1.30
Total 6% supplies (Inc. GST):                22.90
Total 0% supplies:                           8.52
Total Payable:                               31.42`,
    { date: '2026-08-09', total: 31.42 },
  ],
  [
    'a supermarket with savings and points',
    `
ORION CO. (M) BHD (123456-H)
3RD FLR, TAMAN MALURI SC
JLN JEJAKA, 55100 KUALA LUMPUR
1x 000001101575        5.50SR
Item promo @4.90       -0.60
2x 000008175685        19.80SR
Sub-total              24.70
Total Sales Incl GST   24.70
Total After Adj Incl GST   24.70
VISA                   24.70
Acc No.: 4365XXXXXX1234
Item Count 3      Change Amt     0.00
Invoice No: 2026030610100080498
GST Summary     Amount     Tax
SR @ 6%         23.30      1.40
Total           23.30      1.40
06/03/2026 20:01    1010 008 0080498
Total Savings   0.60
Points expiry 31/12/2026`,
    { seller: 'ORION CO. (M) BHD', date: '2026-03-06', total: 24.7 },
  ],
  [
    'a restaurant with totals before and after tax',
    `
RESTORAN WAN LONG
002043319-W
No.2, Jalan Temenggung 19/9,
43200 Cheras, Selangor
Tax Invoice
INV No.: 1054650     Cashier: Nicole
Date : 11-03-2026 13:40:15
Description     Qty   U.price   Total   TAX
Teh (B)         2 x   2.20      4.40    SR
Total QTY: 2
Total (Excluding GST):          4.15
GST payable (6%):               0.25
Total (Inclusive of GST):       4.40
TOTAL :                         4.40
CASH :                          4.40`,
    { seller: 'RESTORAN WAN LONG', date: '2026-03-11', total: 4.4, net: 4.15, tax: 0.25 },
  ],
  [
    'a wholesaler with a discount and rounding',
    `
SANYO STATIONERY SHOP
NO. 31G&33G, JALAN SETIA INDAH X
40170 SETIA ALAM
TAX INVOICE
Owned By :
SANYO SUPPLY SDN BHD (1135772-K)
CASH SALES COUNTER
1. 2012-0029 ORDER CHIT     3 X 2.9000     8.70 SR
Total Sales Inclusive GST @6%      8.70
Discount                           0.00
Total                              8.70
Round Adj                          0.00
Final Total                        8.70
CASH                               10.00
CHANGE                             1.30
INV NO: CS-SA-0096677    Date : 05/10/2026`,
    { seller: 'SANYO STATIONERY SHOP', date: '2026-10-05', total: 8.7 },
  ],
  [
    'a filling station',
    `
PETRO BKT LANJAN SB
KM 458.4 BKT LANJAN UTARA
L/RAYA UTARA SELATAN, SG BULOH
47000 SUNGAI BULOH
GST ID No: 001210736640
TAX INVOICE
TAX INVOICE NO: 19729058
POS: 1
01/02/2026 8:09:45 AM
35.10 litre Pump # 07
FuelSave 95          RM 80.03 C
2.280 RM / litre
Total                RM 80.03
Visa                 RM 80.03
Relief GST   C       RM 0.00
Total Gross  C       RM 80.03`,
    { date: '2026-02-01', total: 80.03, currency: 'MYR' },
  ],
  [
    'a fast food counter with the change first',
    `
Golden Bun Restaurants Sdn Bhd
Level 6, 47400 Petaling Jaya
ORD #07 -REG #1- 05/12/2026 09:10:11
1 Set Meal                  9.95
Eat-In Total (incl GST)     9.95
Rounding Adjust             0.00
Total Rounded               9.95
Cash Tendered               10.00
Change                      0.05
TOTAL INCLUDES 6% GST       0.56`,
    { date: '2026-12-05', total: 9.95, tax: 0.56 },
  ],
  [
    'a bookshop whose total names the currency and the tax',
    `
POPULAR PAGES
CO. (M) SDN BHD
(Company No. 113825-W)
No 8, Jalan 7/118B, 56000 Kuala Lumpur
04/03/26 17:02        Slip No.: 8020188757
Description                     Amount
PB PVC FOLDER                   12.25 T
Total RM Incl. of GST           12.25
Rounding Adj                    0.00
Total RM                        12.25
Cash                            -50.00
CHANGE                          37.75
Item Count                      1
Total Savings                   -1.35`,
    { seller: 'POPULAR PAGES CO. (M) SDN BHD', date: '2026-03-04', total: 12.25 },
  ],
  [
    'a restaurant with a service charge and no payment',
    `
THE NOODLE HOUSE
12 Jalan Dua, 50450 Kuala Lumpur
Table 4          Date: 2026/03/07 20:11
Noodles      2     30.00
Subtotal           30.00
Serv Charge 10%    3.00
GST 6%             1.98
Rounding           0.02
Net Total          35.00`,
    { date: '2026-03-07', total: 35 },
  ],
  [
    'a date without separators of the usual kind',
    `
KEDAI UBAT SIHAT SDN BHD
7 JALAN SATU, SELANGOR
TOTAL AMOUNT      5.00
CASH              5.00
Mon, 05 Mar 26 10:22`,
    { date: '2026-03-05', total: 5 },
  ],
  [
    'a voucher as part of the payment',
    `
RECEIPT
Total               55.00
Voucher             10.00
Cash                50.00
Change              5.00
Goods               45.00`,
    { total: 55 },
  ],
];
