import { type LinePart, lineParts } from '../../contract/extraction.ts';
import type { PartDefinition } from '../../contract/fields.ts';

/** What a record's part may be called to receive a part of an invoice's line. */
const ALIASES: Record<LinePart, string[]> = {
  position: ['position', 'pos', 'line', 'linenumber', 'number', 'no'],
  code: ['code', 'sku', 'article', 'articlenumber', 'itemnumber', 'productcode'],
  description: ['description', 'item', 'name', 'product', 'title', 'text'],
  quantity: ['quantity', 'qty', 'count'],
  unit: ['unit', 'uom'],
  unitPrice: ['unitprice', 'price', 'netprice', 'rate'],
  taxRate: ['taxrate', 'vatrate', 'vat', 'taxpercent'],
  net: ['net', 'amount', 'total', 'linetotal', 'netamount', 'sum'],
};

/** By the part's key, or else by its name. */
export function linePartFor({ key, name }: PartDefinition): LinePart | undefined {
  const byAlias = (text: string): LinePart | undefined =>
    lineParts.find((part) => ALIASES[part].includes(text.toLowerCase().replace(/[^a-z]/g, '')));
  return byAlias(key) ?? byAlias(name);
}
