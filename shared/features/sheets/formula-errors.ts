/** A CSV holds the error of a formula as text, in the language of the program that saved it. */

import { BadCell } from './grid.ts';

/** Those that are plain words, and so cannot be told from a tag such as `#SALE!` by their shape. */
const WORDS = new Set(
  Object.values({
    en: 'NAME? REF! VALUE! NUM! NULL! SPILL! CALC! FIELD! BLOCKED! CONNECT! BUSY! UNKNOWN! PYTHON! ERROR!',
    de: 'NV WERT! BEZUG! ZAHL! KALK! FELD! BLOCKIERT! UNBEKANNT! DATEN_ABRUFEN',
    fr: 'VALEUR! NOMBRE! NOM? NUL! PROPAGATION! EPARS! CHAMP! INCONNU!',
    es: 'VALOR! NOMBRE? NULO! DESBORDAMIENTO! CAMPO!',
    it: 'VALORE! RIF! NOME? NULLO! ESPANSIONE!',
    pt: 'DESPEJAR!',
    nl: 'WAARDE! VERW! GETAL! NAAM? LEEG! OVERLOOP! OVERLOPEN! BEREKENEN! VELD! DELING.DOOR.0!',
    sv: 'SAKNAS! REFERENS! OGILTIGT! NAMN?',
    da: 'REFERENCE! NAVN? BEREGN!',
    nb: 'VERDI! OVERFLYT!',
    fi: 'PUUTTUU! ARVO! VIITTAUS! LUKU! NIMI? LEVITTYMINEN!',
    pl: 'ARG! ADR! LICZBA! NAZWA? ZERO! ROZLANIE! OBL!',
    cs: 'NENÍ_K_DISPOZICI HODNOTA! ODKAZ!',
    sk: 'NEDOSTUPNÝ DELENIENULOU!',
    hu: 'HIÁNYZIK HIV! NULLA!',
    tr: 'YOK SAYI! AD?',
    sl: 'VREDN! SKLIC! IME?',
    hr: 'VRIJ! BROJ! NAZIV? NULA!',
    ro: 'VALOARE! NUME?',
    et: 'VIIDE! ARV!',
    eu: 'BALIOA! ERREF! ZENB! IZENA? NULUA!',
    other: 'GETTING_DATA EXTERNAL! TIMEOUT!',
  }).flatMap((words) => words.split(' ')),
);

const SHAPES = [
  // Not available, such as N/A, N/D, I/T or Н/Д.
  /^\p{Lu}\/\p{Lu}!?$/u,
  // Division by zero, such as DIV/0! or ДЕЛ/0!.
  /^[\p{Lu}.]+\/0!?$/u,
  // Any other with a letter or a mark that English lacks, such as ЗНАЧ! or ¡VALOR!.
  /^(?=.*\P{ASCII})[¡¿]?[\p{Lu}_.]+[!?;]$/u,
];

/** LibreOffice numbers its errors, and Excel fills a cell that it cannot show. */
const UNNAMED =
  /^((Err|Error|Erreur|Errore|Erro|Fehler|Fout|Fel|Fejl|Feil|Virhe|Błąd|Chyba|Hiba|Hata|Ошибка)\s?: ?5\d\d|#{5,})$/u;

export function isFormulaError(text: string): boolean {
  if (text.length > 300) return false;
  if (UNNAMED.test(text)) return true;
  // French puts a space before the last mark.
  const word = text.slice(1).replace(/\s(?=[!?]$)/, '');
  return text.startsWith('#') && (WORDS.has(word) || SHAPES.some((shape) => shape.test(word)));
}

export function formulaError(text: string): BadCell {
  return new BadCell('formula_error', `The cell holds the error ${text} of a formula.`);
}
