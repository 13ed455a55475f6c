import type { Findings } from '../findings.ts';

const SIGNED_NAMES = {
  'invoice.total': 'invoice.signedTotal',
  'invoice.net': 'invoice.signedNet',
  'invoice.tax': 'invoice.signedTax',
};

/** Adds the amounts that are negative on a credit note. They are no surer than it is that it is one. */
export function withSignedAmounts(findings: Findings): Findings {
  const type = findings['invoice.type'];
  const signed = { ...findings };
  for (const [name, signedName] of Object.entries(SIGNED_NAMES)) {
    const amount = findings[name];
    if (!amount) continue;
    signed[signedName] =
      type?.value === 'creditNote'
        ? {
            ...amount,
            value: 0 - Math.abs(Number(amount.value)),
            confidence: Math.min(amount.confidence, type.confidence),
          }
        : amount;
  }
  return signed;
}
