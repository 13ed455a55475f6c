import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { decodeText } from '../../../shared/features/sheets/formats/text.ts';
import { isFormulaError } from '../../../shared/features/sheets/formula-errors.ts';
import { isLookalike } from '../../../shared/features/sheets/import/lookalikes.ts';

describe('code pages', () => {
  const decoded = (text, page, locale) =>
    decodeText(iconv.encode(`path;name\na.pdf;${text}\n`, page), { locale }).text.split(/;|\n/)[3];

  const FOREIGN = [
    ['Łódź', 'windows-1250', 'pl-PL'],
    ['Gdańsk', 'windows-1250', 'pl-PL'],
    ['Śląsk', 'iso-8859-2', 'pl-PL'],
    ['Dvořák', 'windows-1250', 'cs-CZ'],
    ['Győr', 'windows-1250', 'hu-HU'],
    ['Petrović', 'windows-1250', 'hr-HR'],
    ['Braşov', 'windows-1250', 'ro-RO'],
    ['ООО Ромашка', 'windows-1251', 'ru-RU'],
    ['Київ', 'windows-1251', 'uk-UA'],
    ['Αθήνα', 'windows-1253', 'el-GR'],
    ['Erdoğan Yılmaz', 'windows-1254', 'tr-TR'],
    ['ירושלים', 'windows-1255', 'he-IL'],
    ['القاهرة', 'windows-1256', 'ar-EG'],
    ['Rīga', 'windows-1257', 'lv-LV'],
    ['กรุงเทพ', 'windows-874', 'th-TH'],
    ['株式会社さくら', 'shift_jis', 'ja-JP'],
    ['北京有限公司', 'gbk', 'zh-CN'],
    ['臺北公司', 'big5', 'zh-TW'],
    ['서울상사', 'euc-kr', 'ko-KR'],
  ];

  test.each(FOREIGN)('%s in %s is read under %s', (text, page, locale) => {
    expect(decoded(text, page, locale)).toBe(text);
  });

  test.each(FOREIGN)('%s in %s is never garbled without a locale, or under a western one', (text, page) => {
    for (const locale of [undefined, 'de-DE'])
      expect(() => decoded(text, page, locale)).toThrow('encoding is unclear');
  });

  test.each([
    ...['Müller', 'Crème brûlée', 'España', 'São João', 'Søren Ærø', 'Città', 'Guðrún', 'Škoda', 'L’Oréal®'],
    ...['£5', '20 °C', '12 m²', '„Größe“ – 5 €', 'Ø 12', 'N° 5', '5 µm', 'Forêt', 'GRÖßE'],
  ])('%s in Windows-1252 needs no locale', (text) => {
    expect(decoded(text, 'windows-1252')).toBe(text);
  });

  test('a western file is read under another locale, unless both readings are words', () => {
    expect(decoded('Müller', 'windows-1252', 'ru-RU')).toBe('Müller');
    expect(() => decoded('Crème', 'windows-1252', 'pl-PL')).toThrow('encoding is unclear');
  });

  test('an old Mac file is not taken for a Windows one', () => {
    expect(() => decoded('Müller Größe', 'macintosh')).toThrow(/"(Müller|Größe)" in macintosh/);
  });
});

test.each([
  ...[
    '#N/A',
    '#NV',
    '#WERT!',
    '#BEZUG!',
    '#ÜBERLAUF!',
    '#VALEUR!',
    '#VALEUR !',
    '#NOM?',
    '#¡VALOR!',
    '#¿NOMBRE?',
  ],
  ...[
    '#N/D',
    '#N/D!',
    '#N/B',
    '#DEEL/0!',
    '#SAKNAS!',
    '#PUUTTUU!',
    '#HIÁNYZIK',
    '#ЗНАЧ!',
    '#Н/Д',
    '#ДЕЛ/0!',
    '#YOK',
  ],
  ...['#DĚLENÍ_NULOU!', '#ΤΙΜΗ!', '#CALC!', 'Err:502', 'Fehler:522', '########'],
])('%s is the error of a formula', (text) => expect(isFormulaError(text)).toBe(true));

test.each(['#1', '#FF0000', '#SALE!', '#todo', '#ÄRZTE', '#NV Energy', 'Err: see note', '###'])(
  '%s is text',
  (text) => expect(isFormulaError(text)).toBe(false),
);

test.each([
  ['00417', '417'],
  ['1.10', '1.1'],
  ['1.10', '1,1'],
  ['1.100', '1100'],
  ['+4930123', '4930123'],
  ['12345678901234567890', '1.23457E+19'],
  ['12345678901234567890', '1,23456789012346E+019'],
  ['12345678901234567890', '12345678901234500000'],
  ['4111111111111111', '4111111111111110'],
  ['4006381333931', '4.00638E+12'],
  ['12E3', '1.20E+04'],
  ['5%', '5.00%'],
  ['3-4', '4-Mar'],
  ['1.10', '01. Okt'],
  ['1/2', '01/02/26'],
  ['MARCH1', '1-Mar'],
  ['2026-03', 'Mar-26'],
  ['2026-03-31', '3/31/2026'],
  ['9:30', '09:30:00 AM'],
  ['true', 'WAHR'],
])('a spreadsheet turns %s into %s', (text, cell) => expect(isLookalike(text, cell)).toBe(true));

test.each([
  ['00417', '418'],
  ['417', '00417'],
  ['00417', '0417'],
  ['1.1', '1.10'],
  ['1.10', '1.11'],
  ['1.2.3', '1.2.4'],
  ['1.2', '1.2.10'],
  ['EUR 5', '5'],
  ['12345678901234567890', '12345678901234567891'],
  ['2026-03', '2026-03-15'],
  ['03/04/2026', '04/03/2026'],
])('%s becomes %s only by an edit', (text, cell) => expect(isLookalike(text, cell)).toBe(false));
