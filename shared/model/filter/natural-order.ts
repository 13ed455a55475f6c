/** Text in the order that people expect. The engines make the same key in SQL. */

/** Numbers are padded to so many digits, so that 2 comes before 10. */
export const SORTED_DIGITS = 20;

/** Letters that have no mark to drop. */
export const SORTED_AS = Object.entries({
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ı: 'i',
  ς: 'σ',
});

export function naturalKey(text: string): string {
  const plain = text.normalize('NFD').replace(/\p{M}/gu, '').normalize().toLowerCase();
  return SORTED_AS.reduce((key, [letter, as]) => key.replaceAll(letter, as), plain).replace(
    /\d+/g,
    (digits) => digits.replace(/^0+/, '').padStart(SORTED_DIGITS, '0'),
  );
}
