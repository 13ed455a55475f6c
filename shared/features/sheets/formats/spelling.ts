/** Judges whether a word could have been written by someone, or comes of reading bytes in the wrong code page. */

interface Alphabet {
  /** The languages that use it. */
  languages: string;
  /** Matches a whole word in lower case. */
  letters: RegExp;
  /** Where its letters do not stand. */
  never?: RegExp;
}

function latin(languages: string, letters: string, never?: RegExp): Alphabet {
  return { languages, letters: new RegExp(`^[a-z${letters}]+$`), never };
}

/** The languages for which Windows-1252 is mostly used. */
const WESTERN: Alphabet[] = [
  latin('de lb', 'äöüßé', /^ß/),
  latin('sv fi', 'äöåéš'),
  latin(
    'fr nl af',
    'àâçéèêëîïôœùûüÿ',
    /è(?![^aeiouyjkw]{1,3}e|s$)|[aeo]è|[àù].|ç(?![aou])|ê(?![cflmnpqtv])|iê|î(?![clmnt])|â(?![bcfglmnprtv])|û(?![clmnrt]|$)|(?<![aeiouyé])[ëï]/,
  ),
  latin('it', 'àèéìòù', /[àèìòù].|[aeu][èìò]|[jkwy]/),
  latin('es gl eu ga', 'áéíóúüñ', /ñ(?![aeiouáéíóú])/),
  latin('ca', 'àçèéíïòóúü', /[àèò][aeioj]|[au][àèò]|oè|e[àè]|eò$|[kw]|^è|(?<![aeiou])ï/),
  latin('pt', 'áàâãçéêíóôõú', /ã(?![eo]|s?$)|õ(?!e)|à[^qs]|ç(?![aouãõáóôúâ])|ê(?![lmnsv]|$)|[kw]/),
  latin('da nb nn no', 'æøåé', /[aeiouy]æ|[aio]ø|[æø]a|^pøe|z.*[æø]|[æø].*[cz]/),
];

/** Their letters are more often those of another code page, misread. */
const RARE: Alphabet[] = [
  latin('is fo', 'áðéíóúýþæöø', /^ð|[cqwz]|iæ/),
  latin('et', 'õäöüšž', /[cqwxy]/),
  latin('sq', 'ëç'),
  { languages: 'vi', letters: /^[a-zàáâăèéêíóôơùúưđ\p{sc=Inherited}]{1,9}$/u, never: /[fjwz]/ },
];

const OTHERS: Alphabet[] = [
  latin('pl', 'ąćęłńóśźż', /^[ąęń]|[ćńśź][aeiouyąę]/),
  latin('cs sk', 'áäčďéěíĺľňóôŕřšťúůýž', /^[ěĺŕů]|[aeiouy][ěĺŕů]|[ĺŕ]$/),
  latin('hu', 'áéíóöőúüű'),
  latin('hr sl bs sr me', 'čćđšž'),
  latin('ro', 'ăâîşţșț', /.î./),
  latin('tr az', 'çğıöşüâî\u0307', /^ğ|î./),
  latin('lt', 'ąčęėįšųūž', /[qwx]/),
  latin('lv', 'āčēģīķļņšūž', /[qwxy]/),
  { languages: 'ru uk be bg mk sr kk', letters: /^\p{sc=Cyrillic}+$/u, never: /^[ъьы]./ },
  { languages: 'el', letters: /^\p{sc=Greek}+$/u, never: /ς./ },
  { languages: 'he yi', letters: /^\p{sc=Hebrew}+$/u, never: /[ךםןףץ]./ },
  { languages: 'ar fa ur', letters: /^\p{scx=Arabic}+$/u },
  { languages: 'th', letters: /^\p{sc=Thai}+$/u },
  {
    languages: 'ja',
    letters: /^[a-zａ-ｚ\p{scx=Han}\p{scx=Hira}\p{scx=Kana}]+$/u,
    never: /[ｦ-ﾟ]\p{sc=Han}[ｦ-ﾟ]/u,
  },
  { languages: 'zh', letters: /^[a-zａ-ｚ\p{scx=Han}]+$/u },
  { languages: 'ko', letters: /^[a-z\p{sc=Hangul}]+$/u },
];

/** Signs that stand beside or inside words. */
const AMONG_LETTERS = new RegExp(
  [
    /[\u00a0\u00ad€’–—…´\u3000-\u3003\u3008-\u3011・！（），／：；？－]/u,
    // At a word's edge.
    /(?<!\p{L})[«»‘‚“”„]|[«»‘“”®™](?!\p{L})|[¿¡](?=\p{Lu})/u,
    // In units and abbreviations: m², °C, Nº, µm, and Catalan's l·l.
    /(?<=m)[²³](?!\p{L})|°(?!\p{Ll})|(?<!\p{L}{3})[ºª](?!\p{L})|(?<!\p{L})µ(?=[a-zA-Z]{0,3}\b)|(?<=l)·(?=l)/u,
    /(?<=[א-ת])[׳״־]/u,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gu',
);
const USUAL_SIGNS = /^[\p{ASCII}£¥§©±×½¼¾²³•·‰№µ]*$/u;

const NO_TEXT = /[\ufffd\p{Cc}\p{Co}\u2500-\u25a0]/u;
const SIGN_AT_LETTER = /\p{L}[^\p{L}\p{M}\p{ASCII}\p{Nd}]|[^\p{L}\p{M}\p{ASCII}\p{Nd}]\p{L}/u;
const CAPITAL_WITHIN = /[\p{Ll}--[\p{ASCII}ß]]\p{Lu}|\p{Ll}[\p{Lu}--\p{ASCII}]/v;
const ACCENTS_IN_A_ROW = /[\p{sc=Latin}--[\p{ASCII}Ａ-ｚ]]{5}/v;
const HAN_AFTER_A_WORD = /[A-Za-z][\p{sc=Han}\p{sc=Hangul}]/u;
const HAN_IN_A_WORD = /[\p{sc=Han}\p{sc=Hangul}][a-z]/u;

/** How unlikely a piece of text is. */
export const ODDNESS = { native: 0, foreign: 1, rare: 2, garbled: 4 };

export interface Expectation {
  /** The one that the sheet is said to be in. */
  language: string | undefined;
  /** The text was read as Windows-1252. */
  isWestern: boolean;
}

function oddnessOfWord(word: string, { language, isWestern }: Expectation): number {
  if (CAPITAL_WITHIN.test(word) || ACCENTS_IN_A_ROW.test(word) || HAN_IN_A_WORD.test(word))
    return ODDNESS.garbled;
  const lower = word.toLowerCase();
  const fitting = [...WESTERN, ...RARE, ...OTHERS].filter(
    ({ letters, never }) => letters.test(lower) && !never?.test(lower),
  );
  if (fitting.some(({ languages }) => language && languages.split(' ').includes(language)))
    return ODDNESS.native;
  if (HAN_AFTER_A_WORD.test(word)) return ODDNESS.garbled;
  const isUsual = (alphabet: Alphabet): boolean =>
    WESTERN.includes(alphabet) || (!isWestern && OTHERS.includes(alphabet));
  if (fitting.some(isUsual)) return ODDNESS.foreign;
  return fitting.length > 0 ? ODDNESS.rare : ODDNESS.garbled;
}

export function oddnessOf(piece: string, expectation: Expectation): number {
  const text = piece.replace(AMONG_LETTERS, ' ');
  if (NO_TEXT.test(text) || SIGN_AT_LETTER.test(text)) return ODDNESS.garbled;
  const words = (text.match(/[\p{L}\p{M}]+/gu) ?? []).filter((word) => /\P{ASCII}/u.test(word));
  if (words.length === 0 && !USUAL_SIGNS.test(text)) return ODDNESS.rare;
  // What looks like a sign beside a word may be one of its letters.
  if (words.length === 0) return /[a-z]{2}/i.test(text) ? ODDNESS.foreign : ODDNESS.native;
  return Math.max(...words.map((word) => oddnessOfWord(word, expectation)));
}
