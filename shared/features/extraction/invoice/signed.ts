import { own } from '../../../util/collections.ts';
import type { Finding, Findings } from '../findings.ts';

const SIGNED_NAMES: Record<string, string> = {
  'invoice.total': 'invoice.signedTotal',
  'invoice.net': 'invoice.signedNet',
  'invoice.tax': 'invoice.signedTax',
};

function signed(amount: Finding, type: Finding | undefined): Finding {
  if (type?.value !== 'creditNote') return amount;
  const confidence = Math.min(amount.confidence, type.confidence);
  return { ...amount, value: 0 - Math.abs(Number(amount.value)), confidence };
}

/** Adds the amounts that are negative on a credit note. They are no surer than it is that it is one. */
export function withSignedAmounts(findings: Findings): Findings {
  const type = findings['invoice.type'];
  const all = { ...findings };
  for (const [key, finding] of Object.entries(findings)) {
    const signedName = own(SIGNED_NAMES, key);
    if (signedName) all[signedName] = signed(finding, type);
    // What was learned for one field is read as it is printed.
    if (key.startsWith('invoice.signed')) all[key] = signed(finding, type);
  }
  return all;
}
