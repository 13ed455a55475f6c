/** Numbers as people type and print them: `1234.50`, `1,234.50`, `1.234,50`, `1'234.50`. */

const PLAIN = /^(\d+)(?:[.,](\d+))?$/;
const GROUPED = /^(\d{1,3}([.,'’\u00a0\u202f])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?$/;
const PRINTED = /\d+(?:[.,'’\u00a0\u202f]\d+)+/g;

function canonical(whole: string, fraction = ''): string {
  const decimals = fraction.replace(/0+$/, '');
  return `${whole.replace(/\D/g, '').replace(/^0+(?=\d)/, '')}${decimals && `.${decimals}`}`;
}

/** What a text may stand for, written like `1234.5`. `1,234` has two readings, and other text has none. */
export function amountsFor(text: string): string[] {
  const digits = text.replace(/^[\p{Sc}+-]+|\p{Sc}$/gu, '');
  const [plain, grouped] = [PLAIN.exec(digits), GROUPED.exec(digits)];
  return [
    ...(plain ? [canonical(plain[1] ?? '', plain[2])] : []),
    ...(grouped ? [canonical(grouped[1] ?? '', grouped[3])] : []),
  ];
}

/** The numbers in a text that have a separator in them. */
export function printedAmounts(text: string): { from: number; to: number; amounts: string[] }[] {
  return [...text.matchAll(PRINTED)].map(({ 0: printed, index }) => ({
    from: index,
    to: index + printed.length,
    amounts: amountsFor(printed),
  }));
}
