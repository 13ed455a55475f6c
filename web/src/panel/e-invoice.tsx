import './e-invoice.css';
import { Fragment, type ReactNode } from 'react';
import { entriesOf, isObject } from '../model/fields.ts';
import { formatDate, formatNumber } from '../ui/format.ts';

const HEAD = {
  seller: 'From',
  sellerTaxId: 'Tax id',
  buyer: 'To',
  number: 'Number',
  date: 'Date',
  dueDate: 'Due',
  orderNumber: 'Order',
};
const SUMS = { net: 'Net', tax: 'Tax', total: 'Total' };
const PAYMENT = { iban: 'IBAN', paymentReference: 'Reference' };
const COLUMNS = {
  description: 'Description',
  quantity: 'Quantity',
  unitPrice: 'Price',
  taxRate: 'Tax %',
  net: 'Net',
};

function formatAmount(value: unknown): string {
  return typeof value === 'number'
    ? formatNumber(value, { minimumFractionDigits: 2, maximumFractionDigits: 5 })
    : '';
}

function formatCell(part: string, value: unknown): string {
  if (part === 'unitPrice' || part === 'net') return formatAmount(value);
  return typeof value === 'number' ? formatNumber(value) : String(value ?? '');
}

interface EInvoiceProps {
  invoice: Record<string, unknown>;
  /** The part to mark, such as `total`. */
  marked?: string;
}

/** An invoice that came as XML, laid out for people. */
export function EInvoice({ invoice, marked }: EInvoiceProps): ReactNode {
  const shown = (part: string): string => {
    if (part in SUMS) return `${formatAmount(invoice[part])} ${invoice.currency ?? ''}`;
    return /date$/i.test(part) ? formatDate(String(invoice[part])) : String(invoice[part]);
  };
  const list = (labels: Record<string, string>, className?: string): ReactNode => (
    <dl className={className}>
      {Object.entries(labels)
        .filter(([part]) => invoice[part] !== undefined)
        .map(([part, label]) => (
          <Fragment key={part}>
            <dt>{label}</dt>
            <dd>{part === marked ? <mark>{shown(part)}</mark> : shown(part)}</dd>
          </Fragment>
        ))}
    </dl>
  );
  const lines = entriesOf(invoice.lines).filter(isObject);
  const columns = Object.entries(COLUMNS).filter(([part]) => lines.some((line) => line[part] !== undefined));
  return (
    <article className="e-invoice" aria-label="E-invoice">
      <h2>{invoice.type === 'creditNote' ? 'Credit note' : 'Invoice'}</h2>
      {list(HEAD)}
      {lines.length > 0 && (
        <table aria-label="Lines of the invoice">
          <thead>
            <tr>
              {columns.map(([part, heading]) => (
                <th key={part}>{heading}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {lines.map((line, index) => (
              <tr key={index}>
                {columns.map(([part]) => (
                  <td key={part}>{formatCell(part, line[part])}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      )}
      {list(SUMS, 'sums')}
      {list(PAYMENT)}
    </article>
  );
}
