import type { FieldDefinition } from '../../../shared/contract/fields.ts';
import type { DocumentPage, Word } from '../../../shared/contract/review.ts';
import { isObject, optionsOf } from '../model/fields.ts';

/** The words that somebody has pointed at, in the order of reading. */
export interface Pick {
  page: DocumentPage;
  words: [Word, ...Word[]];
}

const DATE_LENGTHS: Record<string, number> = { year: 4, month: 7, day: 10 };

/** Without the marks that only set the words off from their sentence. */
function textOf(words: Word[]): string {
  const text = words.map((word) => word.text).join(' ');
  const bare = text.replace(/^[#:]+|[,;:]+$/g, '').replace(/^\((.*)\)$/, '$1');
  // OCR and tight layouts join a label to its value.
  return words.length === 1 ? bare.replace(/^\p{L}[\p{L}.-]*[:#](?!\/)(?=.)/u, '') : bare;
}

function entryFrom(words: Word[], field: FieldDefinition, current: unknown): unknown {
  const amount = words.find((word) => word.amount !== undefined)?.amount;
  switch (field.type) {
    case 'date': {
      const date = words.find((word) => word.date)?.date;
      const length = DATE_LENGTHS[field.precision ?? 'day'];
      return date && (length ? date.slice(0, length) : new Date(`${date}T00:00`).toISOString());
    }
    case 'number':
      return amount;
    case 'money':
      return amount === undefined ? undefined : { ...(isObject(current) ? current : {}), amount };
    case 'select':
      return optionsOf(field).find(({ label }) => label.toLowerCase() === textOf(words).toLowerCase())?.value;
    case 'string':
    case 'text':
    case 'url':
      return textOf(words);
    default:
      return undefined;
  }
}

/** The value that the words give a field, or nothing if they are not of its type. */
export function valueFrom(words: Word[], field: FieldDefinition, current: unknown): unknown {
  const entry = entryFrom(words, field, current);
  if (entry === undefined || !field.multiple) return entry;
  return [...new Set([...(Array.isArray(current) ? current : []), entry])];
}
