import { isCalendarDate } from '../../../model/values/dates.ts';
import { exactly, type Findings, type InvoiceLine } from '../findings.ts';
import { parseXml, type XmlNode } from '../formats/xml.ts';
import { ibansIn } from '../text/iban.ts';

/** The codes of UNTDID 1001 that EN 16931 counts as credit notes. */
const CREDIT_NOTE_CODES = ['81', '83', '261', '262', '296', '308', '381', '396', '420', '458', '532'];

interface Invoice {
  values: Record<string, unknown>;
  lines: InvoiceLine[];
}

function toNumber(text: string | undefined): number | undefined {
  return text !== undefined && /^[+-]?(\d+\.?\d*|\.\d+)$/.test(text) ? Number(text) + 0 : undefined;
}

function toDay(text: string | undefined): string | undefined {
  const day = /^(\d{4})-?(\d\d)-?(\d\d)/
    .exec(text ?? '')
    ?.slice(1)
    .join('-');
  return day !== undefined && isCalendarDate(day) ? day : undefined;
}

function toType(code: string | undefined): string {
  return CREDIT_NOTE_CODES.includes(code ?? '') ? 'creditNote' : 'invoice';
}

/** The tax may be stated a second time, in the currency of the seller's books. */
function taxIn(amounts: XmlNode[], currency: string | undefined): number | undefined {
  return toNumber(amounts.find((amount) => (amount.text('@_currencyID') ?? currency) === currency)?.value);
}

/** An account may also be named by a number that is no IBAN. */
function ibanAmong(accounts: XmlNode[]): string | undefined {
  return accounts.flatMap(({ value = '' }) => ibansIn(value))[0]?.value;
}

/** The VAT id, which begins with its country, or else the national tax number. */
function taxIdAmong(nodes: XmlNode[]): string | undefined {
  const ids = nodes.flatMap(({ value }) => value?.replaceAll(' ', '') ?? []);
  return ids.find((id) => /^[A-Z]{2}/.test(id)) ?? ids[0];
}

/** A price may be for 100 pieces. */
function pricePerUnit(price: string | undefined, quantity: string | undefined): number | undefined {
  const amount = toNumber(price);
  return amount === undefined ? undefined : Number((amount / (toNumber(quantity) || 1)).toPrecision(12));
}

function readCii(root: XmlNode): Invoice {
  const trade = 'SupplyChainTradeTransaction';
  const agreement = `${trade}/ApplicableHeaderTradeAgreement`;
  const settlement = `${trade}/ApplicableHeaderTradeSettlement`;
  const sums = `${settlement}/SpecifiedTradeSettlementHeaderMonetarySummation`;
  const price = 'SpecifiedLineTradeAgreement/NetPriceProductTradePrice';
  const currency = root.text(`${settlement}/InvoiceCurrencyCode`);
  const values = {
    type: toType(root.text('ExchangedDocument/TypeCode')),
    number: root.text('ExchangedDocument/ID'),
    date: toDay(root.text('ExchangedDocument/IssueDateTime/DateTimeString')),
    dueDate: toDay(root.text(`${settlement}/SpecifiedTradePaymentTerms/DueDateDateTime/DateTimeString`)),
    seller: root.text(`${agreement}/SellerTradeParty/Name`),
    buyer: root.text(`${agreement}/BuyerTradeParty/Name`),
    currency,
    total: toNumber(root.text(`${sums}/GrandTotalAmount`)),
    net: toNumber(root.text(`${sums}/TaxBasisTotalAmount`)),
    tax: taxIn(root.all(`${sums}/TaxTotalAmount`), currency),
    iban: ibanAmong(
      root.all(
        `${settlement}/SpecifiedTradeSettlementPaymentMeans/PayeePartyCreditorFinancialAccount/IBANID`,
      ),
    ),
    sellerTaxId: taxIdAmong(root.all(`${agreement}/SellerTradeParty/SpecifiedTaxRegistration/ID`)),
    orderNumber: root.text(`${agreement}/BuyerOrderReferencedDocument/IssuerAssignedID`),
    paymentReference: root.text(`${settlement}/PaymentReference`),
  };
  const lines = root.all(`${trade}/IncludedSupplyChainTradeLineItem`).map((line) => ({
    position: line.text('AssociatedDocumentLineDocument/LineID'),
    code: line.text('SpecifiedTradeProduct/SellerAssignedID'),
    description: line.text('SpecifiedTradeProduct/Name', 'SpecifiedTradeProduct/Description'),
    quantity: toNumber(line.text('SpecifiedLineTradeDelivery/BilledQuantity')),
    unit: line.text('SpecifiedLineTradeDelivery/BilledQuantity/@_unitCode'),
    unitPrice: pricePerUnit(line.text(`${price}/ChargeAmount`), line.text(`${price}/BasisQuantity`)),
    taxRate: toNumber(line.text('SpecifiedLineTradeSettlement/ApplicableTradeTax/RateApplicablePercent')),
    net: toNumber(
      line.text('SpecifiedLineTradeSettlement/SpecifiedTradeSettlementLineMonetarySummation/LineTotalAmount'),
    ),
  }));
  return { values, lines };
}

function readUbl(root: XmlNode, isCreditNote: boolean): Invoice {
  const currency = root.text('DocumentCurrencyCode');
  const nameOf = (party: string): string | undefined =>
    root.text(`${party}/Party/PartyLegalEntity/RegistrationName`, `${party}/Party/PartyName/Name`);
  const quantity = isCreditNote ? 'CreditedQuantity' : 'InvoicedQuantity';
  const values = {
    type: isCreditNote ? 'creditNote' : toType(root.text('InvoiceTypeCode')),
    number: root.text('ID'),
    date: toDay(root.text('IssueDate')),
    dueDate: toDay(root.text('DueDate', 'PaymentMeans/PaymentDueDate', 'PaymentTerms/PaymentDueDate')),
    seller: nameOf('AccountingSupplierParty'),
    buyer: nameOf('AccountingCustomerParty'),
    currency,
    total: toNumber(root.text('LegalMonetaryTotal/TaxInclusiveAmount', 'LegalMonetaryTotal/PayableAmount')),
    net: toNumber(root.text('LegalMonetaryTotal/TaxExclusiveAmount')),
    tax: taxIn(root.all('TaxTotal/TaxAmount'), currency),
    iban: ibanAmong(root.all('PaymentMeans/PayeeFinancialAccount/ID')),
    sellerTaxId: taxIdAmong(root.all('AccountingSupplierParty/Party/PartyTaxScheme/CompanyID')),
    orderNumber: root.text('OrderReference/ID'),
    paymentReference: root.text('PaymentMeans/PaymentID'),
  };
  const lines = root.all(isCreditNote ? 'CreditNoteLine' : 'InvoiceLine').map((line) => ({
    position: line.text('ID'),
    code: line.text('Item/SellersItemIdentification/ID'),
    description: line.text('Item/Name', 'Item/Description'),
    quantity: toNumber(line.text(quantity)),
    unit: line.text(`${quantity}/@_unitCode`),
    unitPrice: pricePerUnit(line.text('Price/PriceAmount'), line.text('Price/BaseQuantity')),
    taxRate: toNumber(line.text('Item/ClassifiedTaxCategory/Percent')),
    net: toNumber(line.text('LineExtensionAmount')),
  }));
  return { values, lines };
}

/** Reads CII or UBL, the two syntaxes of Factur-X, ZUGFeRD 2 and XRechnung. Other XML answers nothing. */
export function readEInvoice(xml: string): Findings | undefined {
  if (!/CrossIndustryInvoice|ubl:schema:xsd:(Invoice|CreditNote)-2/.test(xml)) return undefined;
  const document = parseXml(xml);
  // Peppol's access points deliver an invoice inside an envelope.
  const rootOf = (name: string): XmlNode | undefined =>
    document.all(name)[0] ?? document.all(`StandardBusinessDocument/${name}`)[0];
  const cii = rootOf('CrossIndustryInvoice');
  const creditNote = rootOf('CreditNote');
  const ubl = creditNote ?? rootOf('Invoice');
  const invoice = cii ? readCii(cii) : ubl && readUbl(ubl, creditNote !== undefined);
  if (!invoice) return undefined;

  const named = Object.entries(invoice.values).map(([part, value]) => [`invoice.${part}`, value]);
  const findings = exactly('e-invoice', Object.fromEntries(named));
  const { lines } = invoice;
  if (lines.length > 0) {
    const text = lines.map(({ description }) => description).join('; ');
    findings['invoice.lines'] = { value: lines, extractor: 'e-invoice', confidence: 1, text };
  }
  return findings;
}
