/** Nothing in a file says which code page it is in. The locale suggests one, and the file's words must bear it out. */

import iconv from 'iconv-lite';
import type { Warning } from '../../../contract/common.ts';
import { Problem } from '../../../util/errors.ts';
import { quote } from '../../../util/text.ts';
import { ODDNESS, oddnessOf } from './spelling.ts';

const WESTERN = 'windows-1252';

/** The code pages in use for each language, the likeliest first. */
const PAGES_OF: [languages: string, pages: string[]][] = [
  ['pl cs sk hu sl hr bs ro sq', ['windows-1250', 'iso-8859-2', 'cp852']],
  ['ru uk be bg mk kk', ['windows-1251', 'koi8-u', 'cp866']],
  ['sr', ['windows-1250', 'windows-1251']],
  ['tr az', ['windows-1254']],
  ['lt lv et', ['windows-1257']],
  ['el', ['windows-1253', 'iso-8859-7']],
  ['he yi', ['windows-1255']],
  ['ar fa ur', ['windows-1256']],
  ['vi', ['windows-1258']],
  ['th', ['windows-874']],
  ['ja', ['shift_jis', 'euc-jp']],
  ['zh', ['gb18030']],
  ['zh-Hant', ['big5']],
  ['ko', ['euc-kr']],
];
const ALL_PAGES = [...new Set([WESTERN, ...PAGES_OF.flatMap(([, pages]) => pages), 'macintosh', 'cp850'])];

/** Few files are in these, so their reading must be clearly the better one. */
const OLD_PAGES = /^(iso|cp|koi|euc-jp|macintosh)/;
const OLD_PAGE_HANDICAP = 1.5;

const MAX_SAMPLES = 2000;
const MAX_SAMPLE_BYTES = 200;

interface Reading {
  page: string;
  texts: string[];
  oddness: number[];
  total: number;
}

function sum(numbers: number[]): number {
  return numbers.reduce((total, each) => total + each, 0);
}

function pagesOf(locale: Intl.Locale | undefined): string[] {
  const name = locale?.script === 'Hant' ? 'zh-Hant' : (locale?.language ?? '');
  return PAGES_OF.find(([languages]) => languages.split(' ').includes(name))?.[1] ?? [WESTERN];
}

/** The distinct words beyond ASCII. They are cut only at bytes that are the same in every code page. */
function samplesOf(bytes: Buffer): Buffer[] {
  const samples = new Set<string>();
  for (const [piece] of bytes.toString('latin1').matchAll(/[^\0-/;]+/g)) {
    if (piece.length <= MAX_SAMPLE_BYTES && /[\x80-\xff]/.test(piece)) samples.add(piece);
    if (samples.size === MAX_SAMPLES) break;
  }
  return samples.size > 0
    ? Array.from(samples, (piece) => Buffer.from(piece, 'latin1'))
    : [bytes.subarray(0, 20_000)];
}

function readingOf(samples: Buffer[], page: string, language: string | undefined): Reading {
  const texts = samples.map((sample) => iconv.decode(sample, page));
  const handicap = OLD_PAGES.test(page) ? OLD_PAGE_HANDICAP : 0;
  const oddness = texts.map((text) => oddnessOf(text, { language, isWestern: page === WESTERN }) + handicap);
  return { page, texts, oddness, total: sum(oddness) };
}

/** By how much the rival is likelier, for each word that it reads otherwise. */
function leadOf(rival: Reading, chosen: Reading): number {
  const leads = rival.texts.flatMap((text, at) =>
    text === chosen.texts[at] ? [] : [(chosen.oddness[at] ?? 0) - (rival.oddness[at] ?? 0)],
  );
  return leads.length === 0 ? Number.NEGATIVE_INFINITY : sum(leads) / leads.length;
}

/** One word that tells the readings apart, as each has it. */
function examplesOf(chosen: Reading, rivals: Reading[]): string {
  const doubts = chosen.texts.map((text, at) =>
    text === rivals[0]?.texts[at] ? -1 : (chosen.oddness[at] ?? 0),
  );
  const at = doubts.indexOf(Math.max(...doubts));
  const readings = [chosen, ...rivals.slice(0, 3)];
  return readings.map(({ page, texts }) => `${quote(texts[at])} in ${page}`).join(', or ');
}

export interface CodePage {
  page: string;
  warning?: Warning;
}

/** Throws if the words leave a doubt that only the sender can settle. */
export function chooseCodePage(bytes: Buffer, localeName: string | undefined): CodePage {
  const locale = localeName === undefined ? undefined : new Intl.Locale(localeName).maximize();
  const samples = samplesOf(bytes);
  const expected = pagesOf(locale);
  const readings = [...new Set([...expected, ...ALL_PAGES])]
    .map((page) => readingOf(samples, page, locale?.language))
    .sort((left, right) => left.total - right.total);
  const chosen = readings.find(({ page }) => page === WESTERN || expected.includes(page)) as Reading;

  const rivals = readings.filter((rival) => leadOf(rival, chosen) >= 0);
  // One unusual name among many that read well is no reason to stop.
  const isBeaten = rivals.some((rival) => leadOf(rival, chosen) > 0.5 || rival.page === WESTERN);
  const isGarbled = chosen.total > ODDNESS.rare * samples.length && rivals.length > 0;
  if (isBeaten || isGarbled) {
    const fix = 'Pass the right one as encoding, or save the file as UTF-8 or XLSX.';
    const detail = `The file is not UTF-8, and its encoding is unclear: it has ${examplesOf(chosen, rivals)}.`;
    throw new Problem(422, 'unknown_encoding', `${detail} ${fix}`);
  }
  const isSettled = rivals.length === 0 || chosen.total === ODDNESS.native;
  if (isSettled) return { page: chosen.page };
  const detail = `The file was read as ${chosen.page}. It has ${examplesOf(chosen, rivals)}.`;
  return {
    page: chosen.page,
    warning: { code: 'encoding_assumed', detail: `${detail} If that is wrong, pass encoding.` },
  };
}
