/** Makes the cells of each select offer its options. */

import { optionsOf } from '../../../model/field-types/select.ts';
import { OPTIONS_SHEET } from '../grid.ts';
import { type Heading, LAST_ROW, rowXml } from './sheet.ts';
import { DECLARATION, escaped, lettersOf, MAIN_NAMESPACE } from './xml.ts';

/** Excel takes no longer list in the rule itself. */
const MAX_INLINE_LENGTH = 255;

export interface Offers {
  validations: string[];
  /** The hidden sheet, if any list needs it. */
  sheet?: string;
}

/** In a rule, commas divide the options, and one that looks like a number becomes one. */
function fitsInline(labels: string[]): boolean {
  return (
    labels.join().length <= MAX_INLINE_LENGTH &&
    labels.every((label) => /^\p{L}[\p{L} '-]*(?<! )$/u.test(label))
  );
}

function optionsSheet(lists: string[][]): string {
  const height = Math.max(...lists.map(({ length }) => length));
  const rows = Array.from({ length: height }, (_, at) =>
    rowXml(
      at + 1,
      lists.map((list) => list[at] ?? ''),
      [],
    ),
  );
  return `${DECLARATION}<worksheet ${MAIN_NAMESPACE}><sheetData>${rows.join('')}</sheetData></worksheet>`;
}

export function offersOf(headings: Heading[]): Offers {
  const lists: string[][] = [];
  const sourceOf = (labels: string[]): string => {
    if (fitsInline(labels)) return `"${labels.join()}"`;
    const column = lettersOf(lists.push(labels) - 1);
    return `'${OPTIONS_SHEET}'!$${column}$1:$${column}$${labels.length}`;
  };
  const validations = headings.flatMap(({ target }, at) => {
    const labels = target?.field?.type === 'select' ? optionsOf(target.field).map(({ label }) => label) : [];
    if (labels.length === 0) return [];
    // A cell of a multiple field may list several.
    const isStrict = Number(!target?.column.multiple);
    const cells = `${lettersOf(at)}2:${lettersOf(at)}${LAST_ROW}`;
    const rule = `type="list" allowBlank="1" showErrorMessage="${isStrict}" sqref="${cells}"`;
    return [`<dataValidation ${rule}><formula1>${escaped(sourceOf(labels))}</formula1></dataValidation>`];
  });
  return { validations, sheet: lists.length > 0 ? optionsSheet(lists) : undefined };
}
