import { fold } from './layout.ts';

export type Language = 'en' | 'de' | 'fr' | 'nl' | 'es';

const COMMON_WORDS: [Language, RegExp][] = [
  ['en', /\b(?:the|and|for|your|you|invoice|receipt|amount|due|tax|payment|bill|price|qty|thank|cash)\b/g],
  [
    'de',
    /\b(?:und|der|die|fur|mit|\w*rechnung\w*|\w*betrag|\w*summe|mwst|ust|\w*steuer|menge|vielen|gmbh)\b/g,
  ],
  ['fr', /\b(?:les|pour|votre|vous|facture|montant|tva|ttc|prix|merci|rue)\b/g],
  ['nl', /\b(?:het|een|voor|uw|factuur\w*|bedrag|btw|totaal|aantal)\b/g],
  ['es', /\b(?:por|para|los|factura|importe|iva|fecha|precio|gracias)\b/g],
];

/** English, unless more common words speak for another language. */
export function languageOf(text: string): Language {
  const folded = fold(text);
  const counts = COMMON_WORDS.map(([language, words]) => ({
    language,
    count: folded.match(words)?.length ?? 0,
  }));
  return counts.reduce((one, other) => (other.count > one.count ? other : one)).language;
}
